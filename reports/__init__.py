"""Reports on lists of virtual impactors: one HTML page, with Markdown, JSON, figures and tables beside it."""

from .writing import write_report

__all__ = ["write_report"]

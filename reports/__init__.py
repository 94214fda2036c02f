"""Results as tables, findings and figures, for the terminal, one HTML page, Markdown and JSON."""

from typing import TYPE_CHECKING

from ..common.lazy import load_on_use

if TYPE_CHECKING:
    from .crosscheck_report import Crosscheck, crosscheck
    from .report_folder import write_report

__all__ = ["Crosscheck", "crosscheck", "write_report"]
__getattr__ = load_on_use(
    __name__,
    {
        "Crosscheck": ".crosscheck_report",
        "crosscheck": ".crosscheck_report",
        "write_report": ".report_folder",
    },
)

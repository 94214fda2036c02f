"""A scan's folder: `impactors.csv`, `witnesses.csv`, `run.json`, and a record for each object."""

from .folder import read_scan, write_scans
from .run_file import read_run

__all__ = ["read_run", "read_scan", "write_scans"]

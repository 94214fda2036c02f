"""From inputs to a stored list: one object or thousands, on this machine or on a Dask cluster."""

from .inputs import survey
from .runner import Batch, Step, scan_batch
from .targets import Failure

__all__ = ["Batch", "Failure", "Step", "scan_batch", "survey"]

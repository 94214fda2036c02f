"""The public names of `impactbench.runs.batch`, where programs may also import them from."""

from ..runs.batch import Batch, Failure, Step, scan_batch, survey

__all__ = ["Batch", "Failure", "Step", "scan_batch", "survey"]

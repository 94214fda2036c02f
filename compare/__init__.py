"""Holding one list against another: `compare` for two systems, `check` for two runs of one."""

from .comparison import as_json, compare, count_reasons
from .regression import Tolerances, assert_no_regression, check
from .results import Agreement, Comparison, HistogramTest, MatchedShare, Reason, Recapture
from .verdict import Finding, Verdict

__all__ = [
    "Agreement",
    "Comparison",
    "Finding",
    "HistogramTest",
    "MatchedShare",
    "Reason",
    "Recapture",
    "Tolerances",
    "Verdict",
    "as_json",
    "assert_no_regression",
    "check",
    "compare",
    "count_reasons",
]

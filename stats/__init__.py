"""The paper's two power laws, and what they say of a list's completeness.

`analyse` gives everything. `fit_alpha`, `probability_law`, `time_law` and `completeness` give one part
each, from a plain table.
"""

from .accumulation import time_law
from .analysis import analyse, as_json
from .estimates import Completeness, Estimate, FareyModel, Population, ProbabilityLaw, Statistics, TimeLaw
from .farey import farey_model
from .gaps import completeness
from .likelihood import fit_alpha
from .options import Options
from .probability import probability_law

__all__ = [
    "Completeness",
    "Estimate",
    "FareyModel",
    "Options",
    "Population",
    "ProbabilityLaw",
    "Statistics",
    "TimeLaw",
    "analyse",
    "as_json",
    "completeness",
    "farey_model",
    "fit_alpha",
    "probability_law",
    "time_law",
]

"""The paper's two power laws, and what they say of a list's completeness.

`analyse` gives everything. `fit_alpha`, `probability_law`, `time_law`, `completeness` and `against_referee`
give one part each, from a plain table.
"""

from .accumulation import time_law
from .analysis import analyse, as_json
from .estimates import (
    AgainstReferee,
    Completeness,
    Estimate,
    FareyModel,
    Population,
    ProbabilityLaw,
    Statistics,
    TimeLaw,
)
from .farey import farey_model
from .gaps import completeness
from .likelihood import fit_alpha
from .options import Options
from .probability import probability_law
from .refereed import against_referee

__all__ = [
    "AgainstReferee",
    "Completeness",
    "Estimate",
    "FareyModel",
    "Options",
    "Population",
    "ProbabilityLaw",
    "Statistics",
    "TimeLaw",
    "against_referee",
    "analyse",
    "as_json",
    "completeness",
    "farey_model",
    "fit_alpha",
    "probability_law",
    "time_law",
]

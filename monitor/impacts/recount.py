"""Where the traces are wide, large probabilities are checked by counting random orbits.

There one impacting set is reached from many near misses, and no ellipse or parabola describes it.
Each witness may then claim the whole set, and their sum be ten times too much.
"""

from dataclasses import replace

import numpy as np

from ...common.arrays import Floats
from ..search.ellipse import Ellipse
from ..search.propagator import Propagator
from .witnesses import Impact

BUDGET_PER_RANDOM_ORBIT = 8
THIN = 0.1  # disk radii; the line alone describes a trace that is no wider
SLOW_ARRIVAL_D = 3.0  # in a slow encounter, one set arrives over days
LEAST_EXPECTED = 20.0  # impacts; with fewer, a count cannot show an estimate to be twice too large
CONTRADICTED = 0.005  # a count this unlikely overrules the estimate
SEED = 1801  # any but the audit's default, so that its count stays another one


def recount(propagator: Propagator, impacts: list[Impact], budget: int) -> list[Impact]:
    """The impacts, which go by date, with each encounter's total scaled to a count that contradicts it."""
    orbits = budget // BUDGET_PER_RANDOM_ORBIT
    dates = np.array([impact.witness.mjd_tdb for impact in impacts])
    encounter = np.cumsum(np.diff(dates, prepend=dates[:1]) > SLOW_ARRIVAL_D)
    shares = orbits * np.array([impact.probability for impact in impacts])
    doubtful = [not impact.on_line.hit or Ellipse.at(impact.witness).width > THIN for impact in impacts]
    expected = np.bincount(encounter, shares)
    testable = np.bincount(encounter, shares * doubtful) >= LEAST_EXPECTED
    if not testable.any():
        return impacts

    from scipy.special import pdtr, pdtrc  # slow to import, and few scans come here

    hits = _random_impacts(propagator, orbits, dates[testable[encounter]][-1] + SLOW_ARRIVAL_D)
    nearest = np.searchsorted((dates[1:] + dates[:-1]) / 2, hits)
    listed = nearest[abs(hits - dates[nearest]) < SLOW_ARRIVAL_D]
    counted = np.bincount(encounter[listed], minlength=len(expected))
    wrong = pdtr(counted, expected) < CONTRADICTED
    if propagator.line.kind == "straight":  # beside a curved line, the residuals rightly lower an estimate
        wrong |= pdtrc(counted - 1, expected) < CONTRADICTED
    scales = np.ones(len(expected))
    wrong &= testable
    scales[wrong] = np.maximum(counted[wrong], 0.5) / expected[wrong]  # not 0, since a witness has hit
    return [
        replace(impact, probability=impact.probability * float(scale))
        for impact, scale in zip(impacts, scales[encounter], strict=True)
    ]


def _random_impacts(propagator: Propagator, orbits: int, until_mjd_tdb: float) -> Floats:
    """The dates on which random orbits of the whole region hit."""
    line, until_mjd_tdb = propagator.line, min(until_mjd_tdb, propagator.until_mjd_tdb)
    places = np.random.default_rng(SEED).standard_normal((orbits, 1 + line.across.shape[1]))
    places = places[np.argsort(places[:, 0])]  # neighbours fill the lanes best

    def work(chunk: slice) -> Floats:
        some = line.at(places[chunk, 0], places[chunk, 1:])
        passed = propagator.propagate(some, line.epoch_mjd_tdb, until_mjd_tdb).approaches
        return passed["mjd_tdb"][passed["hit"]]

    return np.concatenate(list(propagator.in_chunks(work, orbits, "counting random impacts")))

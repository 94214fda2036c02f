"""The curve of the share that a list holds of a referee's encounters, and where it falls under 90%.

Each draw of the objects weighs a grid of curves by their binomial likelihood. The weights of all draws are
pooled (a bagged posterior), so the interval takes in both the luck of the objects and the curve's shape.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from ..common.arrays import Floats
from .shares import COMPLETE_SHARE, DECADE, SHAPES, log_share

STEPS_PER_DECADE = 16
STEP = DECADE / STEPS_PER_DECADE
# The share held of the likeliest encounters. One of 90% or less has no limit.
CEILINGS, CEILING_ODDS = (1.0, 0.98, 0.95, 0.85, 0.7, 0.5, 0.25), (20, 3, 3, 1, 1, 1, 1)
NEVER_SURE = 1e-3  # so that one odd encounter rules out no curve
# Further under the limit most encounters lie, and the far tail of the curve would decide its knee.
DECADES_UNDER_THE_LIMIT = 1.25
DECADES_SEARCHED = 2  # to either side of the rough limit
NEGLIGIBLE = 25.0  # a curve whose log likelihood is this far behind, at the objects' spread, is dropped


@dataclass(frozen=True, eq=False)
class RecallCurve:
    """`limits` are the 2.5%, 50% and 97.5% points of the limit: infinite where 90% is never reached."""

    limits: Floats
    probabilities: Floats
    shares: Floats


def fit_recall_curve(edges: Floats, held: Floats, tried: Floats) -> RecallCurve:
    """Fit the counts of each draw, in bins of one `STEP`: `held` of the encounters `tried`."""
    # Counted from the top, the encounters held less 90% of all peak near the limit.
    surplus = np.cumsum((held[0] - COMPLETE_SHARE * tried[0])[::-1])[::-1]
    halfway = np.cumsum((held[0] - tried[0] / 2)[::-1])[::-1]
    rough = int(np.argmax(surplus))
    first = max(min(rough - round(DECADES_UNDER_THE_LIMIT * STEPS_PER_DECADE), int(np.argmax(halfway))), 0)
    held, lost = held[:, first:], (tried - held)[:, first:]

    reach = DECADES_SEARCHED * STEPS_PER_DECADE
    places = np.arange(
        min(rough - reach, first), rough + reach + 1
    )  # the edge at which a curve has its limit
    offsets = np.arange(first, len(edges) - 1) - places[:, None]
    curves, ceilings, log_priors = _curves(int(offsets.min()), int(offsets.max()))
    log_held, log_lost = (np.log(each)[:, offsets - offsets.min()] for each in (curves, 1 - curves))

    fits = log_held @ held[0] + log_lost @ lost[0] + log_priors[:, None]
    shape, place = np.nonzero(fits > fits.max() - NEGLIGIBLE * _overdispersion(held, lost))
    log_held, log_lost = log_held[shape, place], log_lost[shape, place]
    draws = np.hstack([held, lost]) @ np.hstack([log_held, log_lost]).T + log_priors[shape]
    weights = softmax((draws - draws.max(axis=1, keepdims=True)).astype(np.float32), axis=1)

    # A limit stands for the step around it, over which its weight is spread.
    pooled = np.bincount(np.where(ceilings[shape] > COMPLETE_SHARE, place, len(places)), weights.mean(axis=0))
    below = np.append(0, np.cumsum(pooled)) + 1e-9 * np.arange(len(pooled) + 1)
    quantiles = np.interp([0.025, 0.5, 0.975], below, np.arange(len(below)))
    limits = edges[0] * np.exp((places[0] + quantiles + np.array([-1, -0.5, 0])) * STEP)
    return RecallCurve(
        limits=np.where(quantiles > len(places), math.inf, limits),
        probabilities=edges[first:-1] * math.exp(STEP / 2),
        shares=weights[0] @ np.exp(log_held),
    )


def _overdispersion(held: Floats, lost: Floats) -> float:
    """How many times more the share varies between draws than it would for independent encounters."""
    held, tried = held.sum(axis=1), (held + lost).sum(axis=1).clip(min=1)
    share = held / tried
    return max(float(share.var() * tried[0] / max(share[0] * (1 - share[0]), 1 / tried[0])), 1.0)


def _curves(first: int, last: int) -> tuple[Floats, Floats, Floats]:
    """Each curve's share in the bins that lie so many steps over its limit, its ceiling and its log odds."""
    ceilings, odds = (np.tile(each, len(SHAPES)) for each in (CEILINGS, CEILING_ODDS))
    at_limit = np.where(ceilings > COMPLETE_SHARE, COMPLETE_SHARE / ceilings, COMPLETE_SHARE)
    logs = (np.arange(first, last + 1) + 0.5) * STEP
    shares = np.exp(log_share(logs, SHAPES.repeat(len(CEILINGS), axis=0), at_limit[:, None]))
    return (ceilings[:, None] * shares).clip(NEVER_SURE, 1 - NEVER_SURE), ceilings, np.log(odds)

"""Whether a count of random impacts bears out a scan, by exact binomial tests."""

from typing import Literal

from scipy.special import bdtr, bdtrc

from ...common.wording import counted

CountVerdict = Literal["agrees", "disagrees", "too few to tell"]

RARE = 0.00135  # a normal law's tail beyond three standard errors
LINEARISATION = 0.03  # the error allowed to a scan's probabilities
UNEXPLAINED_SHARE = 0.05  # of the impacts, allowed to belong to impactors under the search's floor
TELLING_FACTOR, TELLING_TAIL = 2.0, 0.025  # to agree, the count must rule out a total so many times wrong


def count_verdict(total: float, orbits: int, impacts: int, traced: int) -> tuple[CountVerdict, str]:
    """The verdict on a scan of this `total`, and its reason. `traced` impacts have a listed impactor."""

    def so_many(probability: float) -> float:
        return float(bdtrc(impacts - 1, orbits, min(probability, 1.0)))

    def so_few(probability: float) -> float:
        return float(bdtr(impacts, orbits, min(probability, 1.0)))

    total, unexplained = min(total, 1.0), impacts - traced
    seen = f"{counted(impacts, 'impact')} where the scan expects {total * orbits:,.1f}"
    if unexplained:
        seen += f", {unexplained:,} of them with no virtual impactor"
    if (
        so_many(total * (1 + LINEARISATION)) < RARE
        or so_few(total * (1 - LINEARISATION)) < RARE
        or (unexplained and bdtrc(unexplained - 1, impacts, UNEXPLAINED_SHARE) < RARE)
    ):
        return "disagrees", seen
    under_twice = TELLING_FACTOR * total >= 1 or so_few(TELLING_FACTOR * total) < TELLING_TAIL
    over_half = so_many(total / TELLING_FACTOR) < TELLING_TAIL
    return "agrees" if under_twice and over_half else "too few to tell", seen

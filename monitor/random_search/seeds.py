"""Random orbits, and those of their encounters from which a fit may be begun."""

import math
from dataclasses import dataclass

import numpy as np

from ...common.arrays import Flags, Floats, Integers, Records
from ..dynamics.target_plane import ESCAPE_KM_S, project
from ..lov.sampling import DISK_PER_PLANE, density
from ..search.propagator import Propagator
from ..search.same import SAME_IMPACT_D, SAME_SHOWER_D
from ..search.samples import MOST_REVOLUTIONS
from ..search.trials import Encounter

SEEDS_PER_RETURN = math.log(100)  # on average; by Poisson's law, 99% of the returns then have one
MOST_BETWEEN = (
    5.0  # orbits, from a seed to its trace's least distance: ten seeds to a return, since traces bend
)
FEWEST_ORBITS = 100
STREAM = 2021  # keeps these orbits apart from a count with the same seed


@dataclass(frozen=True, eq=False)
class Seeds:
    """What the random orbits met. Each encounter has its orbit's offsets, and one derivative."""

    passing: list[Encounter]  # whose traces soon pass their least distance
    nearest: list[Encounter]  # of each shower, and a hit of each half day: a compact cloud has no trace
    captured: list[Encounter]  # the first approach of each orbit that spends years as a satellite


def orbits_for(completeness: float) -> int:
    """So many put SEEDS_PER_RETURN on the target plane of a straight return that holds this probability."""
    return max(round(SEEDS_PER_RETURN * DISK_PER_PLANE / completeness), FEWEST_ORBITS)


def draw_seeds(propagator: Propagator, orbits: int, seed: int, floor: float) -> Seeds:
    """Propagate random orbits to the end, with the derivative in the least known direction."""
    line = propagator.line
    places = np.random.default_rng([seed, STREAM]).standard_normal((orbits, 1 + line.across.shape[1]))
    places = places[(line.sigmas[0] <= places[:, 0]) & (places[:, 0] <= line.sigmas[-1])]
    places = places[np.argsort(places[:, 0])]  # neighbours fill the lanes best

    def work(chunk: slice) -> tuple[Records, Integers, Flags, Flags]:
        sigmas, offsets = places[chunk, 0], places[chunk, 1:]
        propagation = propagator.propagate(
            line.at(sigmas, offsets),
            line.epoch_mjd_tdb,
            propagator.until_mjd_tdb,
            line.frame(sigmas, offsets)[:, :1],
        )
        records, owners = project(propagation)[0], propagation.approaches["orbit"]
        bound = records["earth_v_impact_km_s"] < ESCAPE_KM_S
        captured = (np.bincount(owners[bound], minlength=len(sigmas)) > MOST_REVOLUTIONS)[owners]
        passing = ~captured & _passes_soon(records, orbits * density(sigmas[owners]), orbits * floor)
        kept = passing | _is_nearest(records, ~captured) | (captured & (np.diff(owners, prepend=-1) > 0))
        return records[kept], chunk.start + owners[kept], passing[kept], captured[kept]

    parts = propagator.in_chunks(work, len(places), "propagating random orbits")
    records, owners, passing, captured = (np.concatenate(part) for part in zip(*parts, strict=True))

    def encounters(chosen: Flags) -> list[Encounter]:
        pairs = zip(places[owners[chosen]], records[chosen], strict=True)
        return [Encounter.of(place[0], record, place[1:]) for place, record in pairs]

    return Seeds(encounters(passing), encounters(_is_nearest(records, ~captured)), encounters(captured))


def _passes_soon(records: Records, orbits_per_sigma: Floats, least_orbits: float) -> Flags:
    """Whether few orbits lie between this one and its trace's least distance, and the trace could matter.

    A likely return has thousands of orbits on its target plane, and this keeps as few as of an unlikely one.
    """
    points, tangents = records["point"].astype(float), records["tangent"].astype(float)
    stretches = np.linalg.norm(tangents, axis=1).clip(min=1e-12)
    steps = abs((points * tangents).sum(axis=1)) / stretches**2
    return (steps * orbits_per_sigma < MOST_BETWEEN) & (2 * orbits_per_sigma / stretches > least_orbits)


def _is_nearest(records: Records, eligible: Flags) -> Flags:
    """The nearest approach in each span of a shower's length, and the first hit in each half day."""
    chosen, dates = np.zeros(len(records), bool), records["mjd_tdb"]
    for among, rank, span_d in (
        (eligible, np.linalg.norm(records["point"], axis=1), SAME_SHOWER_D),
        (eligible & records["hit"], dates, SAME_IMPACT_D),
    ):
        rows = np.flatnonzero(among)[np.argsort(rank[among], kind="stable")]
        chosen[rows[np.unique(dates[rows] // span_d, return_index=True)[1]]] = True
    return chosen

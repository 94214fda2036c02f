"""When, and where on the line, the orbits come near enough to the Earth's for a return to hit."""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Records
from ..constants import DAY_S, EARTH_RADIUS_AU, EARTH_RADIUS_KM, EARTH_SPEED_KM_S
from ..dynamics.target_plane import ESCAPE_KM_S, MOID_SLACK_AU, focusing
from .propagator import CHECKPOINT_D, Propagator
from .samples import Samples
from .trace_filter import TraceFilter, lengths, share_on_disk

BLOCK = 16  # first samples; three blocks are enough for a few to meet the Earth between two checkpoints
LEAST_SHARE = 0.003  # by trial: a deep encounter scatters a few orbits into returns that no neighbour shows
WIDTHS_REACHED = 3  # a trace has 0.1% of its probability farther than this to one side
NEAREST = 20  # encounters: enough for a median, and near enough for the orbits to be straight
USUAL_SINE = 0.6  # the numbers that were found by trial allow for so much
LEAST_SINE = 0.1  # by trial: between orbits that are more nearly tangent, their curvature decides
EARTH_RADIUS_D = EARTH_RADIUS_KM / EARTH_SPEED_KM_S / DAY_S  # the Earth moves its own radius in this time


class Crossings(NamedTuple):
    """`shares[block, checkpoint]` is the share of returns there that are expected to cross the disk."""

    block_sigmas: Floats  # where each block of the line begins
    checkpoints_mjd_tdb: Floats
    shares: Floats
    limit_d: float  # per unit of probability: the spread in timing at which a return holds just IP*
    apogee: float  # in the target's radii: how far its own orbit may carry it from a trace's chord


def measure_crossings(
    propagator: Propagator, samples: Samples, trace_filter: TraceFilter, completeness: float
) -> Crossings:
    """Count the first samples' encounters, each for its own block and checkpoint and the adjacent ones."""
    target, checkpoints_mjd_tdb = propagator.target, propagator.checkpoints_mjd_tdb
    encounters, block_sigmas = samples.encounters, samples.sigmas[::BLOCK].copy()
    narrow, wide = trace_filter.widths(encounters["width"])
    close = encounters["distance_bound"] < 1 + WIDTHS_REACHED * wide
    nearest = np.searchsorted(checkpoints_mjd_tdb[:-1], encounters["mjd_tdb"] - CHECKPOINT_D / 2)
    shape = len(block_sigmas), len(checkpoints_mjd_tdb)
    cells = np.ravel_multi_index((samples.owners // BLOCK, nearest), shape)

    def around(weights: Floats | None) -> Floats:
        counts = np.pad(np.bincount(cells, weights, shape[0] * shape[1]).reshape(shape), 1)
        return np.lib.stride_tricks.sliding_window_view(counts, (3, 3)).sum(axis=(2, 3))

    focused = float(np.median(focusing(encounters["v_impact_km_s"][close], target))) if close.any() else 1.0
    radius_re = focused * target.radius_re
    width = float(np.median(narrow[close])) if close.any() else 0.0
    reached = radius_re * (1 + width)
    slack_re = (MOID_SLACK_AU + target.apogee_au) / EARTH_RADIUS_AU
    hitting = reached / (reached + slack_re)  # of those that could
    shares = hitting * (around(close.astype(float)) / (around(None) + 1) + LEAST_SHARE)
    disk_d = 2 * radius_re * EARTH_RADIUS_D * float(share_on_disk(width))
    disk_d *= max(USUAL_SINE / _sine_of_theta(encounters[close]), 1.0)
    return Crossings(
        block_sigmas, checkpoints_mjd_tdb, shares, disk_d / completeness, target.apogee_au / target.radius_au
    )


def _sine_of_theta(encounters: Records) -> float:
    """Opik's sin(theta) in the nearest encounters: the share of a shift along the track that moves the trace.

    The rest only delays the encounter. Between nearly tangent orbits the disk takes far longer to pass.
    """
    nearest = encounters[np.argsort(encounters["distance_au"], kind="stable")[:NEAREST]]
    v_impact_km_s = nearest["earth_v_impact_km_s"]
    across_km = lengths(nearest["earth_tangent"]) * focusing(v_impact_km_s) * EARTH_RADIUS_KM
    along_km = nearest["delay_d"] * DAY_S * np.sqrt(np.maximum(v_impact_km_s**2 - ESCAPE_KM_S**2, 0.0))
    sines = across_km / np.hypot(across_km, along_km)
    sines = sines[np.isfinite(sines)]
    return max(float(np.median(sines)), LEAST_SINE) if len(sines) else 1.0

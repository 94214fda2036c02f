"""The paper's figure of the two samplings."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ...common import wording
from ...monitor.lov.sampling import sample_by_probability, sample_uniformly
from .canvas import GREY, logarithmic, new_axes, pen

MOST_POINTS = 2000  # of one curve


def step_size(completenesses: Sequence[float]) -> Axes:
    """The step between virtual asteroids against sigma, for each completeness and for uniform sampling."""
    axes = new_axes("Place on the line of variations (sigma)", "Step to the next sample (sigma)")
    curves = [
        (
            sample_by_probability(limit),
            f"even in probability, IP* = {wording.probability(limit)}",
            colour,
            "-",
        )
        for limit, colour in ((limit, pen(k).colour) for k, limit in enumerate(completenesses))
    ]
    curves.append((sample_uniformly(), "uniform", GREY, "--"))
    for sigmas, name, colour, dashes in curves:
        middles, steps = (sigmas[1:] + sigmas[:-1]) / 2, np.diff(sigmas)
        # Thinned evenly in sigma: by index, the few samples in the tails would be lost.
        shown = np.unique(np.searchsorted(middles, np.linspace(middles[0], middles[-1], MOST_POINTS)))
        axes.plot(
            middles[shown], steps[shown], dashes, color=colour, label=f"{name}: {len(sigmas):,} samples"
        )
    logarithmic(axes, "y", (min(np.diff(curve[0]).min() for curve in curves) / 1.5, 0.015))
    return axes

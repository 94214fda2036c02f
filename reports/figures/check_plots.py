"""What a regression check found, by date and probability."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ...monitor.constants import J2000_MJD, YEAR_D
from .canvas import BLUE, GREEN, ORANGE, VERMILION, logarithmic, new_axes

MARKS = {"new": (GREEN, "^"), "changed": (BLUE, "o"), "moved": (ORANGE, "s"), "lost": (VERMILION, "X")}
CROWD = 300  # more marks than this are drawn small, and as pixels
SMALLEST = 1e-16  # a probability of 0 has no place on the axis


def differences(findings: pd.DataFrame) -> Axes:
    """A mark to each finding on a virtual impactor. The lost lie on top."""
    axes = new_axes("Year of impact", "Impact probability")
    years = 2000 + (findings["mjd_utc"].astype(float) - J2000_MJD) / YEAR_D
    chances, crowded = findings["probability"].astype(float).clip(lower=SMALLEST), len(findings) > CROWD
    for kind, (colour, marker) in MARKS.items():
        if (own := findings["kind"] == kind).any():
            size, label = 2 if crowded else 6, f"{kind}: {own.sum():,}"
            axes.plot(
                years[own],
                chances[own],
                marker,
                color=colour,
                ms=size,
                mew=0,
                label=label,
                rasterized=crowded,
            )
    axes.set_xlim(years.min() - 5, years.max() + 5)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    logarithmic(axes, "y", (chances.min() / 3, chances.max() * 3))
    return axes

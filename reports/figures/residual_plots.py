"""The residuals of an orbit fit."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, FuncFormatter, NullLocator

from ...monitor.constants import YEAR_D
from ...monitor.fit import Fit, Optical
from ...monitor.orbits.timescales import datetime_of
from .canvas import GREY, house_style, new_axes, pen, titled_png

SIZE_IN = (6.6, 3.2)
LINEAR_SIGMAS = 3.0  # beyond this the axis is logarithmic, so that an outlier does not flatten the rest
TICKS = (1, 2, 3, 10, 100, 1e3, 1e4, 1e5, 1e6)
TIME_UNITS = (("Years", YEAR_D), ("Days", 1.0), ("Hours", 1 / 24))
CROWDED = 300


def residuals_png(fit: Fit) -> bytes:
    """The plot of `residuals`, with its title and legend."""
    title = f"{fit.orbit.designation}: {fit.used.sum():,} of {len(fit.used):,} used, rms {fit.rms:.2f} sigma"
    with house_style():
        return titled_png(residuals(fit), title)


def residuals(fit: Fit) -> Axes:
    """Observed minus computed against time, in sigmas so that radar shares the axis. Rejected are hollow."""
    rows = fit.observations.rows
    mjd = np.array([row.mjd_utc for row in rows])
    unit, unit_d = next((pair for pair in TIME_UNITS if np.ptp(mjd) > 3 * pair[1]), TIME_UNITS[-1])
    times = (mjd - mjd.min()) / unit_d
    axes = new_axes(f"{unit} from {datetime_of(mjd.min()):%Y-%m-%d %H:%M} UTC", "Residual (sigmas)", SIZE_IN)
    axes.axhline(0, color=GREY, linewidth=0.8)

    optical = np.array([isinstance(row, Optical) for row in rows])
    in_sigmas = fit.residuals / fit.sigmas
    series = (("right ascension", optical, 0), ("declination", optical, 1), ("radar", ~optical, 0))
    for number, (name, chosen, column) in enumerate(series):
        mark = pen(number)
        draw = partial(axes.plot, color=mark.colour, markersize=2.5 if chosen.sum() > CROWDED else 4.5)
        for shown, label, face in ((fit.used, name, mark.colour), (~fit.used, f"{name}, rejected", "none")):
            if (shown := shown & chosen).any():
                draw(times[shown], in_sigmas[shown, column], mark.marker, label=label, markerfacecolor=face)

    reach = 1.3 * np.nanmax(abs(in_sigmas), initial=LINEAR_SIGMAS)
    axes.set_yscale("symlog", linthresh=LINEAR_SIGMAS, linscale=1.5)
    axes.set_ylim(-reach, reach)
    axes.yaxis.set_major_locator(FixedLocator(sorted({0, *TICKS, *(-tick for tick in TICKS)})))
    axes.yaxis.set_major_formatter(
        FuncFormatter(lambda value, _: f"{value:g}".replace("-", "\N{MINUS SIGN}"))
    )
    axes.yaxis.set_minor_locator(NullLocator())
    return axes

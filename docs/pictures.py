"""Draws the manual's pictures: `python docs/pictures.py`."""

import datetime as dt
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from impactbench.monitor import Settings, scan
from impactbench.reports.figures.canvas import house_style
from impactbench.reports.figures.corridor_maps import corridor_picture
from impactbench.sources import read_orbit

HERE = Path(__file__).parent


def cutting_rules():
    """A sketch, not data: the bands are drawn far wider than the disk's 0.01 day."""
    figure, panels = plt.subplots(1, 2, figsize=(8, 3), sharey=True, layout="constrained")
    share = np.linspace(0, 1, 4001)
    shapes = {
        "Stretched: every return is thin": 0.3 + 2.5 * share,
        "Folded: the return at the tip is thick": 0.975 + 6 * (share - 0.45) ** 2,
    }
    for axes, (title, years) in zip(panels, shapes.items(), strict=True):
        for year in (1, 2):
            axes.axhspan(year - 0.04, year + 0.04, color="#9ecae1", linewidth=0)
        axes.plot(share, years, color="0.2", linewidth=1)
        axes.plot(share[[0, -1]], years[[0, -1]], "o", color="0.2", label="samples")
        hits = abs(years - years.round()) < 0.04
        axes.plot(share, np.where(hits, years, np.nan), color="#d62728", linewidth=4, label="orbits that hit")
        axes.set(title=title, xlabel="share of the interval", yticks=[1, 2], ylim=(0.1, 3))
    panels[0].set_ylabel(r"timing $\tau$, years")
    panels[0].annotate("the Earth is at the node", (0.98, 1.08), ha="right", color="#3182bd")
    panels[0].legend(frameon=False, loc="upper left")
    figure.savefig(HERE / "cutting-rules.png", dpi=110)


def corridor():
    orbit = read_orbit(HERE.parent / "fixtures/jpl/2024YR4.json")
    result = scan(orbit, Settings(until=dt.date(2048, 1, 1), completeness=1e-6))
    with house_style():
        (HERE / "corridor.png").write_bytes(corridor_picture(result.designation, result.corridors[0], "").png)


if __name__ == "__main__":
    corridor()
    cutting_rules()

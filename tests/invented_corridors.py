"""Invented corridors that cross the date line."""

from dataclasses import replace

import numpy as np
from impactbench.monitor.scan_results import Corridor, EntryEllipse

_EAST_DEG, _NONE = (np.linspace(120, 260, 50) + 180) % 360 - 180, np.empty(0)
_NORTH_DEG = np.linspace(-20, 50, 50)

LONG = Corridor(0, 69066.05, 8e-6, (69066.04, 69066.06), *(_NORTH_DEG, _EAST_DEG) * 2, None, 0.02)
WIDE = replace(LONG, track_latitude_deg=_NONE, track_longitude_deg=_NONE)
SMALL = replace(
    WIDE,
    latitude_deg=np.array([-17.0, -17.1]),
    longitude_deg=np.array([179.9, -179.9]),
    ellipse=EntryEllipse(-17.0, 179.9, 40.0, 10.0, 60.0),
)

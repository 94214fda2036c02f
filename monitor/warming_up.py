"""Compiling the engine ahead of need: once for all of a batch's workers, and with a word on the wait."""

import datetime as dt
import threading

import numpy as np

from ..common.progress import COMPILING, Progress
from .dynamics.numba_internals import event
from .orbits.orbit import Orbit
from .orbits.timescales import mjd_of
from .scanning import scan
from .settings import COARSEST_COMPLETENESS, Settings

SETTINGS = Settings(as_of=dt.date(2000, 1, 1), until=dt.date(2010, 1, 1), completeness=COARSEST_COMPLETENESS)

_warm = threading.Event()


def warm_up(progress: Progress) -> None:
    """Scan an invented orbit coarsely, which loads the machine code from numba's cache or compiles it."""
    if _warm.is_set():
        return
    state = np.array([-0.2, 1.1, 0.02, -0.0155, -0.005, 0.001])  # au and au/day: it passes the Earth
    orbit = Orbit("warm-up", mjd_of(SETTINGS.as_of), "cartesian", state, 1e-18 * np.eye(6))
    with event.install_listener("numba:compile", _Announcer(progress)):
        scan(orbit, SETTINGS, workers=1)
    _warm.set()


class _Announcer(event.Listener):
    """Reports the first compilation. Code that comes from the cache raises no event."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._announced = progress, False

    def on_start(self, _: event.Event) -> None:
        if not self._announced:
            self._announced = True
            self._progress(COMPILING, 0, 1)

    def on_end(self, _: event.Event) -> None:
        pass

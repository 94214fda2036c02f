"""What halving and doubling the search's chief numbers do: `python experiment/sensitivity.py FILE...`.

The files are astrometry. Each row gives the impactors found, and the integration steps against the default's.
"""

import datetime as dt
import sys
from typing import Any
from unittest import mock

from impactbench.monitor import Settings, scan
from impactbench.monitor.fit import curved_line, fit_orbit
from impactbench.monitor.search import densify, interpolation, propagator, trace_filter
from impactbench.monitor.search.crossings import Crossings, measure_crossings
from impactbench.sources import read_observations

SETTINGS = Settings(as_of=dt.date(2026, 2, 17), until=dt.date(2122, 1, 1))


def scaled(name: str, factor: float) -> Any:
    """A context in which one number is so many times larger."""
    if name != "WORTH_A_CUT":
        module = trace_filter if name == "FLOOR_PER_COMPLETENESS" else interpolation
        return mock.patch.object(module, name, factor * getattr(module, name))

    def rarer(
        *arguments: Any,
    ) -> Crossings:  # that number is compiled in, but the counts scale with the shares
        crossings = measure_crossings(*arguments)
        return crossings._replace(reached_au=crossings.reached_au / factor)

    return mock.patch.object(densify, "measure_crossings", rarer)


def main() -> None:
    fits = [fit_orbit(read_observations(path)) for path in sys.argv[1:]]
    inputs, propagate, steps = [(fit.orbit, curved_line(fit)) for fit in fits], propagator.propagate, []

    def counted(*arguments: Any, **options: Any) -> Any:
        propagation = propagate(*arguments, **options)
        steps[-1] += propagation.steps
        return propagation

    names = "WORTH_A_CUT", "FLOOR_PER_COMPLETENESS", "SMOOTH"
    for name, factor in [("SMOOTH", 1.0), *((name, factor) for name in names for factor in (0.5, 2.0))]:
        steps.append(0)
        with scaled(name, factor), mock.patch.object(propagator, "propagate", counted):
            scans = [scan(orbit, SETTINGS, line=line, workers=1) for orbit, line in inputs]
        found = [impactor.probability for one in scans for impactor in one.impactors]
        counts = [sum(probability >= least for probability in found) for least in (1e-7, 3e-8)]
        print(
            f"{name} x {factor}: {counts} of 1e-7 and 3e-8 or more; steps {steps[-1] / steps[0]:.2f}",
            flush=True,
        )


if __name__ == "__main__":
    main()

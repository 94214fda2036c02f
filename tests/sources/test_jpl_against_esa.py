"""One object, fitted by two agencies and read by two parsers, is in one place."""

import numpy as np
import pytest
from impactbench.monitor.dynamics.propagation import states_at
from impactbench.sources import read_orbit

PAIRS = {
    "2001_VB_sol15.json": "2001VB_2026-02-12.ke0",
    "2023_DZ2_sol27.json": "2023DZ2_2026-02-12.ke0",
    "2024_YR4_sol78.json": "2024YR4_2026-02-12.ke0",
    "99942_sol220.json": "99942_2026-02-12.ke0",
    "other/2022_AP7_sol9.json": "2022AP7_2026-02-12.ke0",
}
OTHER_MODELS = pytest.param(
    *("2022_OB5_sol16.json", "2022OB5_2026-02-12.ke0"),
    marks=pytest.mark.xfail(reason="12 sigma apart: JPL finds A2 at 25 sigma, ESA fits none", strict=True),
)


def state_and_sigmas(orbit, mjd_tdb):
    propagated = states_at(orbit.parameters()[None], orbit.epoch_mjd_tdb, [mjd_tdb], orbit.axes()[None])[0, 0]
    return propagated[0], np.linalg.norm(propagated[1:], axis=0)


@pytest.mark.parametrize(("jpl_name", "esa_name"), [*PAIRS.items(), OTHER_MODELS])
def test_the_states_agree_within_their_uncertainties(jpl_name, esa_name, data):
    jpl, esa = read_orbit(data / "jpl/sbdb" / jpl_name), read_orbit(data / "esa/orbits" / esa_name)
    (first, first_sigmas), (second, second_sigmas) = (
        state_and_sigmas(o, esa.epoch_mjd_tdb) for o in (jpl, esa)
    )
    apart = abs(first - second) / np.hypot(first_sigmas, second_sigmas)
    assert jpl.designation == esa.designation and apart.max() < 3
    # The agencies weight observations differently. Radians taken for degrees would be a factor of 57.
    assert (abs(np.log(first_sigmas / second_sigmas)) < np.log(5)).all()

"""Scans to 2122 of published orbits, against what JPL and ESA publish for them."""

import datetime as dt
import functools
from dataclasses import replace

import numpy as np
import pytest
from impactbench.monitor import InputError, Settings, scan
from impactbench.monitor.constants import AU_KM
from impactbench.monitor.dynamics.ephemeris import EARTH
from impactbench.monitor.dynamics.propagation import propagate
from impactbench.monitor.orbits.timescales import mjd_of, utc_from_tdb
from impactbench.sources import read_orbit

SETTINGS = Settings(as_of=dt.date(2026, 2, 17), until=dt.date(2122, 1, 1))
SAME_DATE_D = 0.02  # Sentry prints 0.01 day, and ESA times the closest approach
BOTH_SEARCHES = pytest.mark.parametrize("densify", [True, pytest.param(False, marks=pytest.mark.validate)])


@functools.cache
def scanned(path, densify=True):
    return scan(read_orbit(path), replace(SETTINGS, densify=densify))


def on(result, mjd_utc):
    """The impactors of that date, the likeliest first."""
    near = [vi for vi in result.impactors if abs(vi.mjd_utc - mjd_utc) < SAME_DATE_D]
    return sorted(near, key=lambda vi: -vi.probability)


def mjd(year, month, day):
    return mjd_of(dt.date(year, month, 1)) + day - 1


@BOTH_SEARCHES
def test_2024_yr4_against_sentry(data, densify):
    orbit = replace(read_orbit(data / "jpl/sbdb/2024_YR4_sol78.json"), h_mag=23.98)  # Sentry's own H
    vi = on(scan(orbit, replace(SETTINGS, densify=densify)), mjd(2047, 12, 22.05))[0]
    assert vi.probability == pytest.approx(8.145e-6, rel=0.05)
    assert vi.energy_mt == pytest.approx(7.37, rel=0.05)
    assert (vi.palermo, vi.torino) == (pytest.approx(-4.21, abs=0.03), 0)


@BOTH_SEARCHES
def test_2024_yr4_against_esa(data, densify):
    large, small = on(scanned(data / "esa/orbits/2024YR4_2026-02-12.ke0", densify), 69066.05)
    assert abs(large.mjd_utc - 69066.052) < SAME_DATE_D and abs(small.mjd_utc - 69066.047) < SAME_DATE_D
    assert large.probability == pytest.approx(7.97e-6, rel=0.05)
    assert large.stretch_re == pytest.approx(1.28e5, rel=0.05)
    assert abs(large.sigma) == pytest.approx(0.227, abs=0.1)
    assert small.probability == pytest.approx(3.19e-8, rel=0.25)
    assert abs(small.sigma) == pytest.approx(3.816, abs=0.1)


@BOTH_SEARCHES
@pytest.mark.parametrize(
    ("date", "probability"),
    [((2056, 12, 12.90), 1.915e-7), ((2086, 12, 16.66), 1.067e-7), ((2113, 12, 14.75), 5.532e-7)],
)
def test_1979_xb_against_sentry(data, densify, date, probability):
    vi = on(scanned(data / "jpl/sbdb/1979_XB_sol13.json", densify), mjd(*date))[0]
    assert vi.probability == pytest.approx(probability, rel=0.10)


@BOTH_SEARCHES
def test_2005_ed224_against_esas_later_solution(data, densify):
    vi = on(scanned(data / "orbfit/2005ED224.eq0", densify), 74989.378)[0]
    assert vi.probability == pytest.approx(3.71e-7, rel=0.25)


@BOTH_SEARCHES
def test_2024_yr4_in_january_2025_against_a_million_random_orbits(data, densify):
    result = scanned(data / "esa/orbits/2024YR4_2025-01-29.ke0", densify)
    (vi,) = [vi for vi in result.impactors if int(vi.mjd_utc) == mjd(2032, 12, 22)]
    assert vi.probability == pytest.approx(9.39e-3, rel=0.04)


@BOTH_SEARCHES
def test_2024_bx1_falls_when_it_did(data, densify):
    (vi,) = scanned(data / "esa/orbits/2024BX1_2026-02-12.ke0", densify).impactors
    assert 0.99 < vi.probability <= 1
    assert abs(vi.mjd_utc - mjd_of(dt.datetime(2024, 1, 21, 0, 33))) * 1440 < 2
    assert vi.palermo is None  # it is in the past


@pytest.mark.parametrize("name", ["2023BU", "2022OB5", "2023DZ2", "99942"])
def test_objects_on_neither_risk_list_have_no_impactor(data, name):
    result = scanned(data / f"esa/orbits/{name}_2026-02-12.ke0")
    assert [vi for vi in result.impactors if vi.probability >= 1e-8] == []


def test_apophis_passes_in_2029_at_jpls_distance(data):
    orbit = read_orbit(data / "jpl/sbdb/99942_sol199_with_vi_ca.json")
    propagation = propagate(orbit.parameters()[None], orbit.epoch_mjd_tdb, mjd(2029, 5, 1))
    assert int(propagation.approaches["mjd_tdb"][-1]) == mjd(2029, 4, 13)
    assert np.linalg.norm(propagation.geocentric[-1, 0, :3]) * AU_KM == pytest.approx(37_724.5, abs=20)


@pytest.mark.parametrize(
    "path", ["jpl/sbdb/1979_XB_sol13.json", "esa/orbits/2024YR4_2025-01-29.ke0", "orbfit/2005ED224.eq0"]
)
def test_every_witness_hits_on_its_date(data, path):
    impactors = scanned(data / path).impactors
    witnesses = np.array([vi.witness.state + vi.witness.forces for vi in impactors])
    propagation = propagate(witnesses, impactors[0].witness.epoch_mjd_tdb, mjd_of(SETTINGS.end) + 1)
    assert (propagation.impacted_body == EARTH).all()
    assert utc_from_tdb(propagation.impact_mjd_tdb) == pytest.approx(
        [vi.mjd_utc for vi in impactors], abs=1e-8
    )


def test_a_force_that_is_not_modelled_is_refused(data):
    with pytest.raises(InputError, match="RHO"):
        scan(read_orbit(data / "jpl/sbdb/101955_sol118.json"), SETTINGS)

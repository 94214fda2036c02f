"""Energy, Palermo and Torino values against the rows that JPL and ESA publish."""

import csv
import datetime as dt
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from impactbench.monitor.hazard import energy_mt, palermo, torino
from impactbench.monitor.orbits.timescales import mjd_of

FEBRUARY_2026_MJD = mjd_of(dt.date(2026, 2, 14))


def sentry_mjd(date):
    return mjd_of(dt.date.fromisoformat(date[:10])) + float(date[10:])


@pytest.fixture(scope="module")
def sentry_objects(data):
    return [json.loads(path.read_text()) for path in (data / "jpl/sentry/mode_O_2022-01").glob("*.json")]


@pytest.fixture(scope="module")
def esa_rows(data):
    lines = (data / "esa/vi/esa_all_VIs_2026-02.ecsv").read_text().splitlines()
    rows = csv.DictReader((line for line in lines if not line.startswith("#")), delimiter=" ")
    return [
        (float(row["p_re"]), float(row["exp_energy"]), (float(row["mjd"]) - FEBRUARY_2026_MJD) / 365.25, row)
        for row in rows
    ]


def test_energy_is_sentrys(sentry_objects):
    assert len(sentry_objects) > 100
    for summary in (reply["summary"] for reply in sentry_objects):
        ours = energy_mt(float(summary["h"]), float(summary["v_imp"]))
        # Ours is 2% higher throughout, and H to two decimals leaves 0.7% more. An error of 0.1 in H is 15%.
        assert ours == pytest.approx(float(summary["energy"]), rel=0.03)


def test_palermo_is_sentrys(sentry_objects):
    errors = []
    for reply in sentry_objects:
        computed_mjd = mjd_of(dt.datetime.fromisoformat(reply["summary"]["cdate"]))
        for row in reply["data"]:
            if (years := (sentry_mjd(row["date"]) - computed_mjd) / 365.25) > 50:
                errors.append(palermo(float(row["ip"]), float(row["energy"]), years) - float(row["ps"]))
    assert len(errors) > 4000
    # Two decimals are printed, and Sentry does not name its reference date: a year in 50 is 0.009.
    assert max(map(abs, errors)) < 0.015


def test_palermo_is_esas(esa_rows):
    errors = [
        palermo(p, energy, years) - float(row["ps"]) for p, energy, years, row in esa_rows if years > 50
    ]
    assert len(errors) > 20_000
    # Rounding gives 0.009, and ESA's tables were computed up to two years earlier, which gives 0.017.
    assert max(map(abs, errors)) < 0.026


def test_torino_is_sentrys_and_is_undefined_where_sentrys_is(data):
    with (data / "jpl/sentry/mode_V/sentry_all_VIs_2026-02.csv").open() as file:
        rows = list(csv.DictReader(file))
    years = [(sentry_mjd(row["date"]) - FEBRUARY_2026_MJD) / 365.25 for row in rows]
    ours = [torino(float(row["ip"]), float(row["energy"]), y) for row, y in zip(rows, years, strict=True)]
    assert ours == [int(row["ts"]) if row["ts"] else None for row in rows]
    assert None in ours


def test_torino_is_esas(esa_rows):
    assert all(
        torino(p, energy, years) == float(row["ts"]) for p, energy, years, row in esa_rows if years > 0
    )


# Every published row at hand is 0, so the other categories are held to the chart's definition.
@pytest.mark.parametrize(
    ("probability", "energy", "category"),
    [
        (1.0, 1.0, 0),
        (1e-4, 99, 0),
        (1e-4, 101, 1),
        (1e-4, 0.99e5, 1),
        (1e-4, 1.01e5, 2),
        (1e-3, 3.1e6, 2),
        (1e-3, 3.2e6, 6),
        (0.01, 8, 1),
        (0.011, 8, 3),
        (0.99, 100, 3),
        (0.027, 1200, 4),
        (0.5, 1200, 5),
        (0.5, 1.01e5, 7),
        (0.991, 100, 8),
        (1.0, 1e5, 9),
        (1.0, 1.01e5, 10),
    ],
)
def test_torino_categories(probability, energy, category):
    assert torino(probability, energy, years=10) == category


def test_the_scales_are_undefined_outside_their_times():
    assert palermo(0.5, 10, years=0) is palermo(0.5, 10, years=-1) is palermo(0, 10, years=1) is None
    assert torino(0.5, 10, years=-1) is torino(0.5, 10, years=100.01) is None


@settings(derandomize=True)
@given(st.floats(-10, 0), st.floats(-10, 0), st.floats(-3, 9))
def test_a_likelier_impact_never_ranks_lower(first, second, log_energy):
    low, high = sorted([10**first, 10**second])
    assert palermo(low, 10**log_energy, 30) <= palermo(high, 10**log_energy, 30)
    assert torino(low, 10**log_energy, 30) <= torino(high, 10**log_energy, 30)

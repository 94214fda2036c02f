"""Scans for the Moon, against NASA, counts of random orbits and ASSIST."""

import datetime as dt
import functools
import json

import numpy as np
import pandas as pd
import pytest
from assist_peer import propagate_with_assist
from impactbench.monitor import InputError, Settings, scan
from impactbench.monitor.constants import AU_KM
from impactbench.monitor.dynamics.ephemeris import EARTH, MOON, body_state
from impactbench.monitor.dynamics.propagation import propagate
from impactbench.monitor.dynamics.targets import THE_MOON
from impactbench.monitor.lov.straight import straight_line
from impactbench.monitor.orbits.timescales import mjd_of, tdb_from_utc
from impactbench.runs.audit.auditing import audit
from impactbench.runs.audit.monte_carlo import count_impacts
from impactbench.sources import read_orbit
from impactbench.sources.orbits.own import orbit_as_json
from invented_impactors import LUNAR_IMPACT_MJD, invented_lunar_return, invented_slow_lunar_impactor
from pages import Page
from scipy.special import ndtri

YR4 = "jpl/sbdb/2024_YR4_sol78.json"
TO_2033 = {"as_of": dt.date(2025, 6, 3), "until": dt.date(2033, 1, 1), "completeness": 1e-5, "target": "moon"}
TO_2029 = ("--as-of", 2026, "--until", "2029-03-01", "--completeness", 1e-4, "--workers", 1)


@functools.cache
def yr4_impactor(data, **settings):
    return max(
        scan(read_orbit(data / YR4), Settings(**TO_2033, **settings)).impactors, key=lambda vi: vi.probability
    )


@pytest.mark.parametrize("settings", [{}, {"densify": False}, {"search": "random"}], ids=str)
def test_2024_yr4_against_nasa(data, settings):
    vi = yr4_impactor(data, **settings)
    assert vi.probability == pytest.approx(0.043, rel=0.05)  # June 2025
    assert vi.mjd_utc == pytest.approx(63588.638, abs=0.005)
    assert (vi.palermo, vi.torino, vi.entry_mjd_utc, vi.latitude_deg, vi.longitude_deg) == (None,) * 5
    assert vi.distance_re < 0.28  # the Moon is 0.27 R


@pytest.mark.validate
def test_2024_yr4_against_a_count(data):
    line, until = straight_line(read_orbit(data / YR4)), mjd_of(TO_2033["until"])
    counts = [count_impacts(line, until, most_orbits=30_000, seed=seed, target=THE_MOON) for seed in range(4)]
    impacts, orbits = sum(len(count.mjd_utc) for count in counts), sum(count.orbits for count in counts)
    print(f"{yr4_impactor(data).probability:.4f}; counted {impacts} of {orbits}")
    assert abs(yr4_impactor(data).probability * orbits - impacts) < 3 * impacts**0.5


@pytest.mark.validate
def test_assist_brings_the_witness_of_2024_yr4_to_the_moon(data):
    vi = yr4_impactor(data)
    times = (
        float(tdb_from_utc(vi.mjd_utc)) + np.arange(-20, 11) / 86_400
    )  # ASSIST does not stop at the surface
    states = propagate_with_assist(
        np.array([vi.witness.state + vi.witness.forces]), vi.witness.epoch_mjd_tdb, times
    )
    distances_km = np.linalg.norm((states[:, 0] - body_state(MOON, times))[:, :3], axis=1) * AU_KM
    print(f"at the listed time ASSIST has it {distances_km[20]:.1f} km from the Moon's centre")
    assert distances_km[0] > 1737.4 > distances_km[-1]


def test_the_audit_of_a_return_after_a_close_passage_of_the_earth():
    """Synthetic."""
    settings = Settings(until=dt.date(2029, 3, 1), completeness=1e-3, target="moon")
    found = audit(invented_lunar_return(spread=0.005), settings, orbits=10_000, workers=1)
    (vi,), count = found.scan.impactors, found.monte_carlo
    print(f"{vi.probability:.2e}; counted {count.impacts} of {count.orbits}")
    assert abs(vi.mjd_utc - LUNAR_IMPACT_MJD) < 0.02
    assert count.verdict == "agrees" and count.traced == count.impacts and not found.missed


def test_the_earth_takes_some_orbits_and_bends_others_onto_the_moon():
    """Synthetic. The judge is the line itself, cut into orbits of equal probability."""
    orbit, orbits = invented_slow_lunar_impactor(), 12_000
    line, settings = (
        straight_line(orbit),
        Settings(until=dt.date(2026, 11, 1), completeness=1e-5, target="moon"),
    )
    sigmas = ndtri((np.arange(orbits) + 0.5) / orbits)
    ends = propagate(line.at(sigmas), line.epoch_mjd_tdb, mjd_of(settings.end))
    assert (ends.impacted_body == EARTH).mean() > 0.1
    dates, impactors = ends.impact_mjd_tdb[ends.impacted_body == MOON], scan(orbit, settings).impactors
    counted = [(abs(dates - vi.mjd_utc) < 0.5).sum() for vi in impactors]
    assert len(counted) == 2 and sum(counted) == len(dates)
    assert counted == pytest.approx([orbits * vi.probability for vi in impactors], abs=1.5)


def test_the_commands_keep_the_targets_apart(impactbench, tmp_path):
    (tmp_path / "orbit.json").write_text(orbit_as_json(invented_lunar_return(spread=0.1)))
    status, out, _ = impactbench("scan", "orbit.json", "--out", "moon", "--target", "moon", *TO_2029)
    assert status == 0 and "1 virtual impactor of the Moon" in out and "Palermo" not in out
    assert json.loads((tmp_path / "moon/run.json").read_text())["settings"]["target"] == "moon"
    rows = pd.read_csv(tmp_path / "moon/impactors.csv")
    assert rows[["palermo", "torino", "entry_utc", "latitude_deg", "longitude_deg"]].isna().all(axis=None)
    assert not (tmp_path / "moon/corridors").exists()

    assert impactbench("scan", "orbit.json", "--out", "earth", *TO_2029).status == 0
    assert impactbench("check", "moon", "moon").status == 0
    (tmp_path / "alone.csv").write_bytes((tmp_path / "moon/impactors.csv").read_bytes())
    for command in (
        ("compare", "earth", "moon"),
        ("check", "alone.csv", "earth"),
        ("compare", "earth", "earth", "--referee", "moon"),
        ("stats", "."),
        ("scan", "orbit.json", "--out", "moon", *TO_2029),
    ):
        status, _, err = impactbench(*command)
        assert status == 2 and "the Moon" in err and "the Earth" in err, command


@pytest.mark.validate
def test_a_report_on_both_targets_names_the_moon_and_matches_nothing(impactbench, tmp_path):
    (tmp_path / "orbit.json").write_text(orbit_as_json(invented_lunar_return(spread=0.1)))
    for target in ("earth", "moon"):
        assert impactbench("scan", "orbit.json", "--out", target, "--target", target, *TO_2029).status == 0
    assert impactbench("report", "earth", "moon", "--out", "report").status == 0
    text = Page(tmp_path / "report").text
    assert "impactbench for the Moon" in text and "the Moon enlarged" in text and "Agreement" not in text


def test_an_unknown_target_is_refused():
    with pytest.raises(InputError, match="earth or moon"):
        Settings(target="mars")

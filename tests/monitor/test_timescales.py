"""Leap seconds: the IERS's table, against those that pyerfa was compiled with."""

import erfa
import numpy as np
import pytest
from impactbench.monitor.orbits import timescales
from impactbench.monitor.orbits.timescales import tdb_from_utc, utc_from_tdb


def test_tt_is_pyerfas_from_1960_to_2024():
    mjd_utc = np.arange(36_934.25, 60_310)
    tai_minus_utc_s = erfa.dat(*erfa.jd2cal(2_400_000.5, mjd_utc))
    periodic_s = (tdb_from_utc(mjd_utc) - mjd_utc) * 86_400 - 32.184 - tai_minus_utc_s
    assert abs(periodic_s).max() < 0.002  # TDB - TT


@pytest.mark.filterwarnings("error")
def test_the_far_past_and_future_raise_no_warning():
    assert utc_from_tdb(tdb_from_utc([1e4, 1e5])) == pytest.approx([1e4, 1e5], abs=1e-10)


def test_a_newer_table_brings_its_leap_second(monkeypatch, tmp_path, request):
    (tmp_path / "leaps").write_text("# invented\n57754.0 1 1 2017 37\n62502.0 1 1 2030 38\n")
    monkeypatch.setattr(timescales, "IERS_LEAP_SECOND_FILE", tmp_path / "leaps")
    timescales._leap_seconds.cache_clear()
    request.addfinalizer(timescales._leap_seconds.cache_clear)
    mjd_utc = np.array([62_501.999, 62_502.0])
    assert (tdb_from_utc(mjd_utc) - mjd_utc) * 86_400 == pytest.approx([69.184, 70.184], abs=0.002)

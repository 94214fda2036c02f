"""`impactbench fit`, as a user runs it."""

from dataclasses import replace

import numpy as np
import pytest
from impactbench.monitor.fit import fit_orbit
from impactbench.reports.figures.residual_plots import residuals
from impactbench.sources import read_observations, read_orbit
from simulated_astrometry import NEIGHBOUR, passing, psv, tracklets

STRANGER = passing([0.05, -0.1, 0.08], [-7.0, 2.0, 9.0])
DAYS = (-6.7, -3.6, 0.9, 3.5, 7.2)


@pytest.fixture
def sample(request):
    return request.config.rootpath / "fixtures/astrometry/2099AA.rwo"


def test_the_file_holds_the_fit_and_the_plot_is_beside_it(impactbench, sample, tmp_path):
    status, out, err = impactbench("fit", sample, "--out", "new/orbit.eq0")
    assert (status, err) == (0, "") and "2099 AA: 16 of 16 observations used" in out
    written, orbit = read_orbit(tmp_path / "new/orbit.eq0"), fit_orbit(read_observations(sample)).orbit
    assert (written.designation, written.h_mag, written.warnings) == ("2099 AA", orbit.h_mag, ())
    assert orbit.arc_mjd_utc[0] < written.epoch_mjd_tdb == orbit.epoch_mjd_tdb < orbit.arc_mjd_utc[1]
    assert (written.elements == orbit.elements).all()
    assert written.covariance == pytest.approx(orbit.covariance, rel=1e-15, abs=0)
    assert (tmp_path / "new/orbit.eq0.residuals.png").read_bytes().startswith(b"\x89PNG")


def test_a_start_and_an_epoch(impactbench, sample, tmp_path):
    impactbench("fit", sample, "--out", "later.eq0", "--epoch", 61000)
    assert impactbench("fit", sample, "--out", "again.eq0", "--start", "later.eq0").status == 0
    orbit = fit_orbit(read_observations(sample)).orbit
    assert read_orbit(tmp_path / "later.eq0").epoch_mjd_tdb == 61000
    error = read_orbit(tmp_path / "again.eq0").elements - orbit.elements
    assert (abs(error) < 1e-3 * np.sqrt(orbit.covariance.diagonal())).all()


def test_a2_reaches_the_file(impactbench, tmp_path):
    (tmp_path / "long.psv").write_text(psv(tracklets(NEIGHBOUR, range(-40, 40, 10)).rows))
    assert "A2 (au/day^2)" in impactbench("fit", "long.psv", "--out", "orbit.eq0", "--a2").out
    assert read_orbit(tmp_path / "orbit.eq0").fitted == ("a2",)


def test_an_unbound_orbit_is_written_as_a_state(impactbench, tmp_path):
    (tmp_path / "fast.psv").write_text(psv(tracklets(passing([-0.3, -0.2, 0.1], [30, -20, 25]), DAYS).rows))
    assert "unbound" in impactbench("fit", "fast.psv", "--out", "orbit.eq0").err
    assert read_orbit(tmp_path / "orbit.eq0").coordinates == "cartesian"


def test_rows_left_out_are_named_and_reweight_takes_back_the_flagged(impactbench, sample, tmp_path):
    text = sample.read_text().replace("0.00 1 1", "0.00 0 1", 1).replace("12 49 27.210", "12 49 xx.210")
    (tmp_path / "flagged.rwo").write_text(text)
    _, out, err = impactbench("fit", "flagged.rwo", "--out", "orbit.eq0")
    assert "not used: 1 row (line 7): the right ascension is damaged" in err
    assert "14 of 15" in out and "Rejected, by the file or the fit: 1 row (line 6)" in out
    again = impactbench("fit", "flagged.rwo", "--out", "orbit.eq0", "--reweight").out
    assert "of 15 observations used, 2025-04-29 07:12" in again and "04-29 07:12" not in out


def test_the_plot_shows_every_residual_in_sigmas(sample):
    observations = read_observations(sample)
    slipped = replace(observations.rows[0], dec_deg=observations.rows[0].dec_deg + 50 / 3600)
    axes = residuals(fit_orbit(replace(observations, rows=(slipped, *observations.rows[1:]))))
    shown = {line.get_label(): line.get_ydata() for line in axes.lines}
    assert [len(shown[name]) for name in ("right ascension", "declination", "radar")] == [13, 13, 2]
    assert shown["declination, rejected"] == pytest.approx([100], abs=4)
    assert axes.get_ylim()[1] > 104


def two_objects(names):
    return psv(tracklets(NEIGHBOUR, DAYS[:3]).rows + tracklets(STRANGER, DAYS[2:]).rows[4:], names)


BAD_FILES = {
    "too few observations: an orbit needs positions at 3 times, and there are 2": lambda: psv(
        tracklets(NEIGHBOUR, DAYS).rows[:2]
    ),
    "two objects or more in one file: no one orbit fits 2099 AA and 2099 BB": lambda: two_objects(
        ["2099 AA"] * 12 + ["2099 BB"] * 8
    ),
    "does not converge": lambda: two_objects(None),
    "line 7: station '0ZZ' is unknown": lambda: psv(tracklets(NEIGHBOUR, DAYS).rows).replace("F51", "0ZZ"),
    "is empty": lambda: "",
}


@pytest.mark.parametrize("cause", BAD_FILES)
def test_bad_observations_give_the_cause_and_no_orbit(impactbench, tmp_path, cause):
    (tmp_path / "bad.psv").write_text(BAD_FILES[cause]())
    status, out, err = impactbench("fit", "bad.psv", "--out", "orbit.eq0")
    assert (status, out) == (2, "") and "bad.psv" in err and cause in err
    assert [path.name for path in tmp_path.iterdir()] == ["bad.psv"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--out", "night.rwo"], "holds the observations"),
        (["--out", "."], "is a folder"),
        (["--out", "orbit.eq0", "--a2"], "cannot show a non-gravitational force"),
        (["--out", "orbit.eq0", "--epoch", "2460800"], "outside DE440"),
        (["--out", "orbit.eq0", "--epoch", "nan"], "outside DE440"),
        (["--out", "orbit.eq0", "--start", "missing.eq0"], "no such file"),
    ],
)
def test_bad_flags_change_no_file(impactbench, sample, tmp_path, flags, cause):
    (tmp_path / "night.rwo").write_bytes(sample.read_bytes())
    status, _, err = impactbench("fit", "night.rwo", *flags)
    assert status == 2 and cause in err
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [sample.read_bytes()]

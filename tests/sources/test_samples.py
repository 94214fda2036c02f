"""Every format, on the project's own invented samples: the same objects, written in each."""

import datetime as dt
import hashlib
import json
from dataclasses import replace

import numpy as np
import pytest
from format_samples import IMPACTORS, LISTS, OBJECT_TABLES, ORBITS, READERS, SAMPLES, saved, text_of
from impactbench import fixtures
from impactbench.monitor import InputError
from impactbench.sources import read_impactors, read_objects, read_orbit, write_oef


def test_no_sample_goes_untested():
    assert sorted(path.name for path in SAMPLES.iterdir()) == sorted(READERS)


@pytest.mark.parametrize("name", LISTS)
def test_each_list_gives_the_same_impactors(name):
    listing, (system, count) = read_impactors(SAMPLES / name), LISTS[name]
    names, mjds, probabilities, energies = zip(*IMPACTORS[:count], strict=True)
    assert (listing.system, listing.warnings, listing.synthetic) == (system, (), False)
    assert tuple(listing.table["designation"]) == names
    assert listing.table["date_utc"][2] == "2103-03-05T00:57:36"
    np.testing.assert_allclose(listing.table["mjd_utc"], mjds, rtol=0, atol=1e-8)
    assert tuple(listing.table["probability"]) == probabilities
    # An old table prints three digits of energy times probability.
    np.testing.assert_allclose(listing.table["energy_mt"], energies, rtol=0.005)
    assert listing.files[0].sha256 == hashlib.sha256((SAMPLES / name).read_bytes()).hexdigest()


@pytest.mark.parametrize("name", OBJECT_TABLES)
def test_each_object_table_gives_its_facts(name):
    objects, (system, facts) = read_objects(SAMPLES / name), OBJECT_TABLES[name]
    assert (objects.system, objects.warnings) == (system, ())
    assert list(objects.table["designation"]) == ["2041 AB12", "9000001"]
    assert objects.table.loc[1, list(facts)].to_dict() == pytest.approx(facts)


@pytest.mark.parametrize("name", ORBITS)
def test_each_orbit_file_gives_the_same_state_and_uncertainty(name):
    orbit, cartesian = read_orbit(SAMPLES / name), read_orbit(SAMPLES / "orbit_cartesian.oef")
    assert (orbit.designation, orbit.epoch_mjd_tdb, orbit.h_mag) == ("2041 AB12", 66544.25, 24.1)
    assert (orbit.fitted, orbit.warnings) == (("a2",), ())
    assert orbit.forces == pytest.approx({"a2": -6e-14}, abs=1e-25)
    np.testing.assert_allclose(orbit.heliocentric_state, cartesian.elements, rtol=0, atol=1e-12)
    found, expected = (each.axes()[:, [0, 1, 2, 3, 4, 5, 7]] for each in (orbit, cartesian))
    sigmas = np.linalg.norm(expected, axis=0)
    found, expected = found / sigmas, expected / sigmas
    # The samples' covariances were converted by finite differences.
    np.testing.assert_allclose(found.T @ found, expected.T @ expected, rtol=0, atol=1e-6)


def test_an_orbit_written_as_oef_keeps_its_arc_and_source(tmp_path):
    orbit = replace(read_orbit(SAMPLES / "orbit.eq0"), arc_mjd_utc=(66524, 66564), source="synthetic, seed 1")
    write_oef(tmp_path / "written", orbit)
    again = read_orbit(tmp_path / "written")
    assert (again.arc_mjd_utc, again.source) == ((66524, 66564), "synthetic, seed 1")


def test_a_covariance_that_was_edited_disagrees_with_its_rms_line(tmp_path):
    text = text_of("orbit.eq0")
    first = text.partition("! RMS")[2].split()[0]
    assert "RMS line" in read_orbit(saved(tmp_path, text.replace(first, "1.0E-03"))).warnings[0]


@pytest.mark.parametrize("h_mag", ["99.99", "-9.99"])
def test_the_marks_for_an_unknown_magnitude(h_mag, tmp_path):
    objects = read_objects(saved(tmp_path, text_of("mpc_objects.csv").replace("24.1", h_mag)))
    assert list(objects.table["h_mag"].isna()) == [True, False]


def test_an_equinoctial_catalogue_gives_inclinations(tmp_path):
    head = text_of("neodys_catalogue.cat").partition("!")[0].replace("KEP", "EQU")
    objects = read_objects(saved(tmp_path, head + "433 60000.0 1.4 0.1 0.1 0.6 0.8 10.0 10.8 0.15 0\n"))
    assert objects.table["inclination_deg"][0] == pytest.approx(90)  # tan(i/2) = 1


def test_the_cometary_block_stands_in_for_the_cartesian(tmp_path):
    record = json.loads(text_of("mpc_orb.json"))
    state = record.pop("CAR")["coefficient_values"][:6]
    orbit = read_orbit(saved(tmp_path, json.dumps(record)))
    np.testing.assert_allclose(orbit.heliocentric_state, state, rtol=0, atol=1e-12)


@pytest.mark.parametrize("name", ["esa_table.risk", "neodys_table.html", "sentry_object.json"])
def test_one_objects_list_has_its_date_and_arc(name):
    listing = read_impactors(SAMPLES / name)
    facts = listing.objects.table.loc[0, ["status", "arc_d", "mid_arc_mjd", "observations"]]
    assert (listing.date, *facts) == (dt.date(2041, 3, 1), "ok", 40, 66544, 58)


def test_sentrys_scaled_lengths_become_earth_radii():
    lengths = ["distance_re", "stretch_re"]
    sentry, esa = (
        read_impactors(SAMPLES / name).table for name in ("sentry_object_lov.json", "esa_table.risk")
    )
    np.testing.assert_allclose(sentry[lengths], esa[lengths], rtol=0.01)  # three digits


def test_sentrys_unsigned_sigma_is_no_place_on_the_line():
    table = read_impactors(SAMPLES / "sentry_all.json").table
    assert table["sigma"].isna().all() and table["sigma_vi"][0] == 0.412
    assert list(table["method"]) == ["IOBS", "IOBS", "IOBS", "MC"]


def test_a_header_that_outlived_its_meaning_does_not_divide_the_energy(tmp_path):
    table = read_impactors(saved(tmp_path, text_of("esa_table.risk").replace("Imp. en.", "exp. en."))).table
    assert list(table["energy_mt"]) == [7.5, 7.25, 7.75]


def test_an_energy_of_unknown_meaning_is_left_out(tmp_path):
    listing = read_impactors(saved(tmp_path, "name,mjd,p_RE,exp_energy\n2041AB12,72053.25,1e-4,7.5\n"))
    assert listing.table["energy_mt"].isna().all() and "energies" in listing.warnings[0]


def test_tables_pasted_together_keep_their_objects(tmp_path):
    first = text_of("esa_table.risk")
    listing = read_impactors(saved(tmp_path, first + first.replace("2041AB12", "2041CD")))
    assert listing.table["designation"].value_counts().to_dict() == {"2041 AB12": 3, "2041 CD": 3}


def test_a_row_may_lack_its_torino_value(tmp_path):
    table = read_impactors(saved(tmp_path, text_of("esa_table.risk").replace("-5.87   0", "-5.87"))).table
    assert list(table["torino"].isna()) == [False, True, False]


@pytest.mark.parametrize("name", OBJECT_TABLES)
def test_objects_in_place_of_impactors_or_an_orbit_say_what_to_fetch(name):
    with pytest.raises(InputError, match=r"no virtual impactors.*impactbench fetch sentry"):
        read_impactors(SAMPLES / name)
    with pytest.raises(InputError, match=r"no orbit with a covariance.*impactbench fetch"):
        read_orbit(SAMPLES / name)


def test_an_orbit_in_place_of_a_list_says_to_scan_it():
    with pytest.raises(InputError, match="impactbench scan"):
        read_impactors(SAMPLES / "orbit.eq0")


@pytest.mark.parametrize("name", ["sentry_all.json", "sentry_object.json", "sentry_summary.json"])
def test_a_new_minor_version_warns_and_a_new_major_one_is_refused(name, tmp_path):
    assert "2.1" in READERS[name](saved(tmp_path, text_of(name).replace('"2.0"', '"2.1"'))).warnings[0]
    with pytest.raises(InputError, match=r"version '3\.0'"):
        READERS[name](saved(tmp_path, text_of(name).replace('"2.0"', '"3.0"')))


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [("sentry_all.json", '"count": "4"', '"count": "5"'), ("neodys_risk_list.html", "2 NEAs", "5 NEAs")],
)
def test_fewer_rows_than_announced_give_a_warning(name, old, new, tmp_path):
    assert "announces '5' rows" in READERS[name](saved(tmp_path, text_of(name).replace(old, new))).warnings[0]


def test_an_empty_reply_is_an_empty_list(tmp_path):
    listing = read_impactors(saved(tmp_path, '{"signature": {"version": "2.0"}, "count": "0", "data": []}'))
    assert (len(listing), listing.system, listing.warnings) == (0, "Sentry", ())


def test_the_demos_list_is_sentrys():
    listing = read_impactors(fixtures.SENTRY)
    assert listing.system == "Sentry"
    assert listing.table["designation"].value_counts().to_dict() == {"1979 XB": 4, "2024 YR4": 1}

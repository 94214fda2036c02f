"""Folders that were filled by hand, and a scan's own."""

import datetime as dt
import gzip
import json
import shutil
from pathlib import Path

import pytest
from format_samples import SAMPLES, saved, text_of
from impactbench.monitor import InputError
from impactbench.sources import read_impactors, read_objects

STORED_SCAN = Path(__file__).parent / "store" / "version_1"
TABLE = text_of("esa_table.risk")


def statuses(listing):
    return listing.objects.table.set_index("designation")["status"].to_dict()


@pytest.fixture
def scan(tmp_path):
    return shutil.copytree(STORED_SCAN, tmp_path / "scan")


def test_lists_are_joined_and_other_files_add_facts(tmp_path):
    saved(tmp_path, TABLE, "a.risk")
    saved(tmp_path, gzip.compress(TABLE.replace("2041AB12", "2041CD").encode()), "more/b.risk.gz")
    shutil.copy(SAMPLES / "neodys_catalogue.cat", tmp_path)
    listing = read_impactors(tmp_path)
    assert (len(listing), listing.system, listing.date, listing.warnings) == (
        6,
        "ESA",
        dt.date(2041, 3, 1),
        (),
    )
    assert statuses(listing) == {"2041 AB12": "ok", "2041 CD": "ok"}
    # The table's arc counts before the catalogue's epoch.
    assert tuple(listing.objects.table.loc[0, ["inclination_deg", "mid_arc_mjd"]]) == (3.25, 66544)
    assert len(listing.files) == 3


def test_an_object_at_risk_without_its_table_is_missing(tmp_path):
    saved(tmp_path, TABLE, "z.risk")
    shutil.copy(SAMPLES / "esa_risk_list.txt", tmp_path)
    assert statuses(read_impactors(tmp_path)) == {"2041 AB12": "ok", "9000001": "missing"}


@pytest.mark.parametrize("content", [b"", b"my notes", b"\x89PNG\0\0", b"format = 'OEF2.0'\n"])
def test_a_file_of_no_use_is_named(content, tmp_path):
    saved(tmp_path, TABLE, "a.risk")
    saved(tmp_path, content, "other")
    saved(tmp_path, content, ".hidden")
    listing = read_impactors(tmp_path)
    assert len(listing) == 3 and len(listing.warnings) == 1 and "other is left out" in listing.warnings[0]


@pytest.mark.parametrize("name", ["sentry_object.json", "sentry_all.csv"])
def test_a_damaged_list_is_not_left_out(name, tmp_path):
    saved(tmp_path, TABLE, "a.risk")
    saved(tmp_path, text_of(name)[:150], name)
    with pytest.raises(InputError, match=name):
        read_impactors(tmp_path)


def test_a_copy_does_not_double_the_probability(tmp_path):
    for name in ("a.risk", "a (1).risk"):
        saved(tmp_path, TABLE, name)
    listing = read_impactors(tmp_path)
    assert len(listing) == 3 and "listed twice" in listing.warnings[0]


@pytest.mark.parametrize("rows", [0, 2])
def test_the_later_list_of_an_object_counts(rows, tmp_path):
    lines = TABLE.replace("20410301", "20410401").splitlines(keepends=True)
    saved(tmp_path, TABLE, "a.risk")
    saved(tmp_path, "".join(lines[: 5 + rows] + lines[8:]), "b.risk")
    assert len(read_impactors(tmp_path)) == rows


def test_rival_lists_of_one_object_are_refused(tmp_path):
    saved(tmp_path, TABLE, "a.risk")
    saved(tmp_path, TABLE.replace("1.50E-4", "1.60E-4"), "b.risk")
    with pytest.raises(InputError, match=r"a\.risk and .*b\.risk list different impactors for '2041 AB12'"):
        read_impactors(tmp_path)


def test_mixed_systems_give_a_warning(tmp_path):
    saved(tmp_path, TABLE.replace("2041AB12", "2041CD"), "a.risk")
    shutil.copy(SAMPLES / "sentry_object.json", tmp_path)
    listing = read_impactors(tmp_path)
    assert (listing.system, listing.warnings) == ("unknown", ("the files mix the lists of ESA and Sentry",))


def test_a_link_back_up_is_followed_once(tmp_path):
    saved(tmp_path, TABLE, "a.risk")
    (tmp_path / "loop").symlink_to(tmp_path)
    assert len(read_impactors(tmp_path).files) == 1


def test_a_folder_of_orbits_is_a_table_of_objects_and_no_list(tmp_path):
    shutil.copy(SAMPLES / "orbit.eq0", tmp_path)
    assert read_objects(tmp_path).table["mid_arc_mjd"][0] == 66544.25
    with pytest.raises(InputError, match="holds no list of virtual impactors"):
        read_impactors(tmp_path)


@pytest.mark.parametrize("part", ["", "impactors.csv", "run.json"])
def test_a_scan_is_read_with_its_run(part):
    listing = read_impactors(STORED_SCAN / part)
    assert (len(listing), listing.system, listing.date) == (2, "impactbench", dt.date(2026, 2, 1))
    assert (listing.completeness, listing.span_mjd_utc[1], listing.warnings) == (1e-7, 97565, ())
    assert tuple(listing.objects.table.loc[0, ["inclination_deg", "mid_arc_mjd"]]) == (3.4, 60700.25)


def test_a_gzipped_scan(scan):
    for name in ("impactors.csv", "run.json"):
        saved(scan, gzip.compress((scan / name).read_bytes()), f"{name}.gz")
        (scan / name).unlink()
    assert read_impactors(scan).completeness == 1e-7


def test_a_uniform_scan_is_as_complete_as_its_step_allows(scan):
    text = (scan / "run.json").read_text().replace('"sampling": "probability"', '"sampling": "uniform"')
    saved(scan, text.replace('"generic_completeness": 1e-07', '"generic_completeness": 4.3e-07'), "run.json")
    assert read_impactors(scan).completeness == 4.3e-7


def test_failed_and_pending_objects_have_no_answer(scan):
    run = json.loads((scan / "run.json").read_text())
    run["objects"].append({"designation": "synthetic-1", "status": "failed"})
    saved(scan, json.dumps(run | {"pending": ["2099 AC"]}), "run.json")
    listing = read_impactors(scan)
    assert statuses(listing) == {"2099 AA": "ok", "synthetic-1": "failed", "2099 AC": "missing"}
    assert listing.synthetic and "unfinished" in listing.warnings[0]


def test_a_scan_that_has_lost_a_row_says_so(scan):
    lines = (scan / "impactors.csv").read_text().splitlines(keepends=True)
    assert "changed or cut" in read_impactors(saved(scan, "".join(lines[:-1]), "impactors.csv")).warnings[0]


@pytest.mark.parametrize("old", ['"2026-02-01"', "[60670.0, 60730.5]", "3.4", "1e-07"])
def test_a_damaged_run_is_refused(old, scan):
    saved(scan, (scan / "run.json").read_text().replace(old, '"x"'), "run.json")
    with pytest.raises(InputError, match=r"run\.json is damaged"):
        read_impactors(scan)

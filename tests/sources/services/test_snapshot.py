"""A snapshot is read years later, or refused with the cure. `version_1` is never written again."""

import datetime as dt
import gzip
import json
import shutil
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from impactbench.monitor import InputError
from impactbench.sources import read_impactors
from invented_replies import BODIES, rows_given, rows_of

SAMPLE = Path(__file__).with_name("version_1")
MANIFEST = (SAMPLE / "manifest.json").read_text()


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(SAMPLE, tmp_path / "moved")


def test_version_1_is_read():
    listing = read_impactors(SAMPLE)
    assert (listing.system, listing.date) == ("NEODyS", dt.date(2026, 2, 6))
    assert rows_of(listing) == rows_given(BODIES[:2])
    assert listing.objects.table[["designation", "status", "inclination_deg"]].to_numpy().tolist() == [
        ["2041 AA1", "ok", 1],
        ["2041 AA2", "ok", 2],
        ["2041 AA3", "missing", 3],
    ]


def test_a_snapshot_whose_files_were_gzipped_is_read(copy):
    for path in [copy / "manifest.json", *copy.glob("*/*")]:
        path.with_name(path.name + ".gz").write_bytes(gzip.compress(path.read_bytes()))
        path.unlink()
    listing = read_impactors(copy)
    assert (listing.system, len(listing), len(listing.objects)) == ("NEODyS", 3, 3)


def test_added_keys_and_files_are_passed_over(copy):
    (copy / "manifest.json").write_text(MANIFEST.replace('"role"', '"etag": 1, "role"'))
    (copy / "impactors/notes.risk").write_text("for Monday")
    assert len(read_impactors(copy)) == 3


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"format_version": 1', '"format_version": 2', "upgrade"),
        ('"impactors/', '"../', "damaged"),
        ('"impactors/', '"impactors/../impactors/', "damaged"),
        ('"NEODyS"', '"Sentry!"', "damaged"),
        ('"replies"', '"lost"', "damaged"),
        (MANIFEST[10:], "", "cut"),
        (MANIFEST, "", "empty"),
    ],
    ids=range(7),
)
def test_a_manifest_that_cannot_be_trusted_is_refused(copy, old, new, words):
    (copy / "manifest.json").write_text(MANIFEST.replace(old, new))
    with pytest.raises(InputError, match=f"manifest.json.*{words}"):
        read_impactors(copy)


def test_a_reply_that_changed_or_is_gone_is_named(copy):
    table = min(copy.glob("impactors/*"))
    table.write_text(table.read_text().replace("1.00E-05", "1.00E-02"))
    with pytest.raises(InputError, match=f"{table.name}.*has changed"):
        read_impactors(copy)
    table.unlink()
    with pytest.raises(InputError, match=f"{table.name} is gone"):
        read_impactors(copy)


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return shutil.copytree(SAMPLE, tmp_path_factory.mktemp("scratch") / "copy")


@settings(derandomize=True, deadline=None, max_examples=60, database=None)
@given(st.data())
def test_a_wrong_value_in_the_manifest_gives_no_traceback_and_clears_no_object(scratch, data):
    fields = json.loads(MANIFEST)
    place = data.draw(st.sampled_from([fields, *fields["replies"], *fields["missing"]]))
    key = data.draw(st.sampled_from(sorted(place.keys() - {"format"})))
    place[key] = data.draw(st.sampled_from([None, 7, "", "x", [], [7], {}, [{}], "orbit", "impactors"]))
    (scratch / "manifest.json").write_text(json.dumps(fields))
    try:
        listing = read_impactors(scratch)
    except InputError:
        return
    assert set(listing.objects.table.query("status == 'ok'")["designation"]) == set(
        listing.table["designation"]
    )

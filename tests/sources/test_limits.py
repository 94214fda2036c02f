"""Files past the stated limits, and names that are meant as something else."""

import csv
import gzip
import io
import zipfile

import pytest
from format_samples import SAMPLES, saved, text_of
from impactbench.monitor import InputError
from impactbench.sources import read_impactors, read_objects, read_orbit
from impactbench.sources.lists import folders
from impactbench.sources.text import decoding as text
from impactbench.sources.text import delimited, joined, layouts, workbook, wrappers

MEGABYTE = bytes(2**20)


@pytest.mark.parametrize("read", [read_impactors, read_objects, read_orbit])
def test_a_huge_file(read, tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(text.MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit of 256 MB"):
        read(tmp_path / "huge")


def test_unzipping_stops_at_the_limit(tmp_path):
    with pytest.raises(InputError, match="limit of 256 MB"):
        read_impactors(saved(tmp_path, gzip.compress(MEGABYTE) * 10_000))  # 10 GB


def test_a_workbook_is_measured_before_it_is_unzipped(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_BYTES", len(MEGABYTE) - 1)
    with zipfile.ZipFile(tmp_path / "book", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", MEGABYTE)
    with pytest.raises(InputError, match="larger than the limit"):
        read_objects(tmp_path / "book")


def test_gzip_in_gzip(tmp_path):
    content = text_of("impactors.csv").encode()
    for _ in range(text.MAX_GZIP_LAYERS):
        content = gzip.compress(content)
    assert len(read_impactors(saved(tmp_path, content))) == 4
    with pytest.raises(InputError, match="zipped more than 3 times"):
        read_impactors(saved(tmp_path, gzip.compress(content)))


@pytest.mark.parametrize("depth", [text.MAX_NESTING + 1, 1_000_000])
def test_deep_json(depth, tmp_path):
    with pytest.raises(InputError, match="nested past the limit of 64"):
        read_orbit(saved(tmp_path, "[" * depth + "]" * depth))


def test_deep_folders(tmp_path):
    saved(tmp_path, text_of("impactors.csv"), "in/" * (folders.MAX_DEPTH + 1) + "list.csv")
    with pytest.raises(InputError, match="limit of 16 folders"):
        read_impactors(tmp_path)


def test_a_huge_page(tmp_path):
    with pytest.raises(InputError, match="limit of 16 MB"):
        read_objects(saved(tmp_path, "<html>" + "x" * wrappers.MAX_PAGE_CHARACTERS))


def test_a_huge_cell(tmp_path):
    with pytest.raises(InputError, match=r"line 2: .*a cell is huge, past the limit of 131,072"):
        read_impactors(saved(tmp_path, f"name,date,ip\n{'x' * 200_000},2056-02-25,1e-4\n"))


ROW = "433,2056-02-25,1e-4\n"
PAST_A_LIMIT = {
    "rows than the limit of 2,000,000": lambda: "name,date,ip\n" + "\n" * 2_001_000 + ROW,
    "columns than the limit of 1,000": lambda: "name,date,ip" + ",x" * delimited.MAX_COLUMNS + "\n" + ROW,
    "line 2: the line is longer than the limit of 1,048,576": lambda: "name,date,ip\n" + "x," * 2**20,
    "keys and values than the limit of 16,000,000": lambda: "[" + "{}," * (text.MAX_VALUES // 2) + "{}]",
    "tables than the limit of 100": lambda: f"Object: 433\nname,date,ip\n{ROW}" * (joined.MAX_DOCUMENTS + 1),
    "limit of 50,000 characters": lambda: ("x" * 999 + "\n") * 60 + text_of("orbit.eq0"),
}


@pytest.mark.parametrize("limit", PAST_A_LIMIT)
def test_a_limit_is_named_and_is_the_manuals(limit, tmp_path, request):
    with pytest.raises(InputError, match=limit):
        read_impactors(saved(tmp_path, PAST_A_LIMIT[limit]()))
    manual = (request.config.rootpath / "docs/formats.md").read_text("utf-8").partition("## Limits")[2]
    assert f" {limit.partition('limit of ')[2].split()[0]} " in manual


@pytest.mark.parametrize(
    ("module", "name"),
    [(layouts, "sentry_all.csv"), (layouts, "sentry_all.json"), (workbook, "cneos_summary.xlsx")],
)
def test_too_many_cells(module, name, monkeypatch):
    monkeypatch.setattr(module, "MAX_VALUES", 10)
    with pytest.raises(InputError, match="more cells than the limit of 10"):
        read_objects(SAMPLES / name)


@pytest.mark.parametrize("name", ["=1+1", "@SUM(A1)", "../../outside", "433&des=1"])
def test_a_name_stays_text(name, impactbench, tmp_path):
    first = saved(tmp_path, f"name,mjd,ip\n{name},72053.25,1e-4\n", "work/a.csv")
    assert read_impactors(first).table["designation"][0] == name
    assert impactbench("compare", first, first, "--csv", tmp_path / "work/out").status == 0
    tables = [path for path in tmp_path.rglob("*") if path.is_file() and path != first]
    assert {path.parent for path in tables} == {tmp_path / "work/out"}
    cells = {cell for path in tables for row in csv.reader(io.StringIO(path.read_text())) for cell in row}
    assert cells & {name, f"'{name}"} and not any(cell.startswith(("=", "@")) for cell in cells)


def test_a_message_shows_no_control_characters_and_no_long_cell(tmp_path):
    with pytest.raises(InputError) as refusal:
        read_impactors(saved(tmp_path, f"name,mjd,ip\n433,72053.25,\x1b]0;{'x' * 5000}\a\n"))
    assert str(refusal.value).isprintable() and len(str(refusal.value)) < 400

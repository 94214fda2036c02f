"""The demo, over a shorter span and with fewer samples. `make regression` runs it whole."""

import datetime as dt
import gzip
from dataclasses import replace

import pytest
from impactbench import fixtures
from impactbench.cli import demo
from impactbench.reports.demo_report import EXPERIMENT
from pages import Page, summary


@pytest.fixture(autouse=True)
def quick(monkeypatch, tmp_path):
    settings = replace(demo.SETTINGS, until=dt.date(2048, 1, 1), completeness=1e-5, densify=False)
    monkeypatch.setattr(demo, "SETTINGS", settings)
    monkeypatch.setattr(fixtures, "POPULATION", tmp_path / "population")


def test_it_prints_our_impactors_beside_sentrys_and_ends_in_a_report(impactbench, tmp_path):
    status, out, _ = impactbench("demo", "--out", "demo")
    rows = [line.split()[2:] for line in out.splitlines() if line.startswith(("2024 YR4", "1979 XB"))]
    (matched,) = (row for row in rows if row[:2] == ["2047-12-22.05"] * 2)
    assert status == 0 and float(matched[2]) == pytest.approx(8.145e-6, rel=0.05)
    assert ["\N{EN DASH}", "2056-12-12.90"] in [row[:2] for row in rows]  # what we lack is shown too
    assert out.endswith(f"The report is demo/report.html\n\n{demo.TODAY}\n")

    folder = tmp_path / "demo"
    assert [listing["label"] for listing in summary(folder)["lists"]] == ["impactbench", "Sentry"]
    assert list(folder.glob("figures/target-plane-*.svg")) and "synthetic" not in out + Page(folder).text


def test_the_stored_lists_are_marked_as_synthetic_and_precomputed(impactbench, tmp_path, monkeypatch):
    monkeypatch.setattr(fixtures, "ORBITS", fixtures.ORBITS[:1])
    monkeypatch.setattr(demo, "SETTINGS", replace(demo.SETTINGS, until=dt.date(2026, 1, 1)))
    impactbench("population", "--count", 2, "--out", "orbits")
    impactbench("scan", "orbits", "--out", "scan", "--until", 2035, "--completeness", 1e-3, "--workers", 1)
    for folder in (fixtures.POPULATION / name for name in EXPERIMENT):
        folder.mkdir(parents=True)
        for name in "impactors.csv", "run.json":
            (folder / f"{name}.gz").write_bytes(gzip.compress((tmp_path / "scan" / name).read_bytes()))

    status, out, _ = impactbench("demo", "--out", "demo")
    found = summary(tmp_path / "demo")
    assert status == 0 and "synthetic population, precomputed" in out and all(n in out for n in EXPERIMENT)
    assert [listing["synthetic"] for listing in found["lists"]] == [False, False, True, True, True]
    assert [("synthetic" in pair["a"], "synthetic" in pair["b"]) for pair in found["comparisons"]] == [
        (False, False),
        (True, True),
        (True, True),
    ]
    assert Page(tmp_path / "demo").text.count("precomputed; as of") == 3


def test_a_file_as_its_folder_is_refused_before_any_scan(impactbench, tmp_path):
    (tmp_path / "taken").write_text("mine")
    status, out, err = impactbench("demo", "--out", "taken")
    assert (status, out, err) == (2, "", "error: taken is a file; pass a folder as --out\n")

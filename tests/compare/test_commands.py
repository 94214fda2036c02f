"""`compare`, `stats` and `check` as a user runs them."""

import dataclasses
import inspect
import json
from xml.etree import ElementTree

import pandas as pd
import pytest
from impactbench import compare, stats
from impactbench.cli.check import check as check_command
from impactbench.cli.stats import stats as stats_command
from simulated_lists import Truth, two_systems, write_list


@pytest.fixture
def lists(tmp_path):
    a, b = two_systems(0, objects=60)
    return write_list(a, tmp_path / "a.csv"), write_list(b, tmp_path / "b.csv")


@pytest.mark.parametrize(
    "command, settings", [(stats_command, stats.Options), (check_command, compare.Tolerances)]
)
def test_each_setting_is_a_flag_with_the_same_default(command, settings):
    flags = {name: flag.default for name, flag in inspect.signature(command).parameters.items()}
    assert dataclasses.asdict(settings()).items() <= flags.items()


def test_compare_prints_the_promised_keys(impactbench, lists):
    status, out, _ = impactbench("compare", *lists, "--json")
    result = json.loads(out)
    assert status == 0 and result["shared_objects"] > 50
    for side in "a_in_b", "b_in_a":
        assert {1e-4, 1e-5, 1e-6, 2e-7, 1e-7} <= {row["min_probability"] for row in result[side]}
        assert all(0 < row["matched"] <= row["impactors"] for row in result[side])


def test_compare_says_everything_in_words_too(impactbench, lists):
    _, out, _ = impactbench("compare", *lists)
    for heading in "shared objects", "One to one", "B over A", "capture and recapture", "unexplained":
        assert heading in out
    assert "No virtual impactor is left" in impactbench("compare", lists[0], lists[0])[1]


def test_stats_prints_the_promised_keys(impactbench, tmp_path):
    table, _ = Truth(objects=100).found(0)
    status, out, _ = impactbench(
        "stats", write_list(table, tmp_path / "list.csv"), "--json", "--csv", tmp_path
    )
    result = json.loads(out)
    assert (status, result["impactors"], result["objects"]) == (0, len(table), table["designation"].nunique())
    law = result["probability_law"]
    assert law["interval"][0] < law["alpha"] < law["interval"][1]
    assert law["regression_alpha"] > 0 and 1e-7 < result["effective_completeness"] < 1e-6
    assert result["time_law"]["beta"] is None and "`objects`" in result["time_law"]["reason"]
    assert pd.read_csv(tmp_path / "probability_histogram.csv")["found"].sum() == len(table)


@pytest.mark.parametrize("rows", [0, 1, 40, 2000])
def test_lists_of_any_length_are_described_without_a_false_number(impactbench, tmp_path, rows):
    path = write_list(Truth().found(0)[0].sample(rows, random_state=0), tmp_path / "list.csv")
    for arguments in ("stats", path), ("compare", path, path), ("check", path, path):
        status, out, _ = impactbench(*arguments)
        assert status == 0 and "nan" not in out.split() and "None" not in out


def test_a_designation_stays_text_in_a_spreadsheet(impactbench, tmp_path):
    table = pd.DataFrame({"designation": ["=1+1"], "mjd_utc": 70_000.0, "probability": 1e-6})
    path = write_list(table, tmp_path / "list.csv")
    impactbench("compare", path, path, "--csv", tmp_path / "tables")
    for name in "pairs", "encounters", "objects":
        assert pd.read_csv(tmp_path / "tables" / f"{name}.csv")["designation"].tolist() == ["'=1+1"]


def test_check_exits_with_1_and_writes_junit(impactbench, lists, tmp_path):
    junit = tmp_path / "results" / "check.xml"
    status, out, _ = impactbench("check", *lists, "--junit", junit)
    assert status == 1 and out.startswith("FAILED") and len(out.splitlines()) < 50
    assert int(ElementTree.parse(junit).find("testsuite").get("failures")) > 0
    status, out, _ = impactbench("check", lists[0], lists[0], "--json")
    assert status == 0 and json.loads(out)["passed"] is True


def test_check_warns_when_it_guards_nothing(impactbench, lists):
    status, _, err = impactbench("check", lists[0], lists[0], "--threshold", "1")
    assert status == 0 and "no virtual impactor was guarded" in err


def test_the_assertion_takes_paths(lists):
    compare.assert_no_regression(lists[0], str(lists[0]))
    with pytest.raises(AssertionError, match="lost"):
        compare.assert_no_regression(*lists)


@pytest.mark.parametrize(
    "arguments, named",
    [
        (["stats", "nowhere.csv"], "nowhere.csv"),
        (["stats", "a.csv", "--objects", "nowhere.csv"], "nowhere.csv"),
        (["stats", "a.csv", "--min-probability", "nan"], "--min-probability"),
        (["compare", "a.csv", "b.csv", "--days", "-1"], "--days"),
        (["compare", "a.csv", "b.csv", "--csv", "b.csv"], "b.csv"),
        (["check", "a.csv", "nowhere"], "nowhere"),
        (["check", "a.csv", "b.csv", "--factor", "0.5"], "--factor"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(impactbench, lists, monkeypatch, arguments, named):
    monkeypatch.chdir(lists[0].parent)
    status, out, err = impactbench(*arguments)
    assert (status, out) == (2, "") and named in err

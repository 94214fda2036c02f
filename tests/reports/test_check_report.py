"""`impactbench check --report`, on a synthetic list with planted differences."""

import pandas as pd
import pytest
from pages import Page, summary
from simulated_lists import write_list


@pytest.fixture
def baseline(tmp_path):
    names = ["2099 AA"] * 4 + ["2099 AB"]
    rows = pd.DataFrame({"designation": names, "mjd_utc": [70000.0 + 365 * k for k in range(5)]})
    rows["probability"] = [1e-4, 1e-5, 2e-5, 3e-5, 4e-5]
    write_list(rows, tmp_path / "old.csv")
    return rows


def test_it_shows_what_was_lost_moved_and_gained(impactbench, baseline, tmp_path):
    candidate = baseline.head(4).assign(
        mjd_utc=[70000.0, 70368.0, 70730.0, 80000.0], probability=[1e-4, 1e-5, 2e-4, 5e-6]
    )
    write_list(candidate, tmp_path / "new.csv")
    status, out, err = impactbench("check", "old.csv", "new.csv", "--report", "page")
    assert status == 1 and out.startswith("FAILED") and "page/report.html" in err

    page = Page(tmp_path / "page")
    assert sorted(
        page.noted_impactors()[["verdict", "system", "designation", "mjd_utc"]].values.tolist()
    ) == [
        ["changed", 0, "2099 AA", 70730.0],
        ["lost", 0, "2099 AA", 71095.0],
        ["missing", 0, "2099 AB", 71460.0],
        ["moved", 0, "2099 AA", 70365.0],
        ["new", 1, "2099 AA", 80000.0],
    ]
    for said in "check failed", "Lost: 1 VI of 1 object", "by +3.00 days", "now 2.00e-4", "--factor 2":
        assert said in page.text
    assert len(summary(tmp_path / "page")["failures"]) == 4 and "`" not in page.text

    # A later check that passes leaves none of the first one's findings behind.
    assert impactbench("check", "old.csv", "old.csv", "--report", "page")[0] == 0
    assert Page(tmp_path / "page").first_screen.count("Nothing.") == 3
    assert not list(tmp_path.glob("page/figures/*")) and summary(tmp_path / "page")["passed"]


def test_a_file_as_its_folder_is_refused_under_the_flags_own_name(impactbench, baseline):
    status, _, err = impactbench("check", "old.csv", "old.csv", "--report", "old.csv")
    assert (status, err) == (2, "error: old.csv is a file; pass a folder as --report\n")

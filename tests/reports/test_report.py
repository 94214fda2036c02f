"""What a report holds, and that it says what `stats` and `compare` say."""

import base64
import hashlib
import json
import re
from xml.etree import ElementTree

import matplotlib
import pandas as pd
import pytest
from impactbench import compare, sources, stats
from impactbench.reports import write_report
from pages import Page, summary
from simulated_lists import write_list

QUICK = stats.Options(resamples=100)
FOR_EACH_LIST = ["histogram", "log-log", "found-over-expected", "time-log-log", "time-linear"]
FOR_THE_PAIR = ["side-by-side", "probability-against-probability", "matched", "reasons"]
ONCE = [
    "step-size",
    "inclination",
    "magnitude",
    "farey",
    "histograms",
    "alpha-by-range",
]


def test_it_has_every_kind_of_figure_as_files_and_in_the_page(report):
    kinds = sorted(re.sub(r"-\d.*", "", path.stem) for path in report.glob("figures/*.svg"))
    assert kinds == sorted(2 * FOR_EACH_LIST + FOR_THE_PAIR + ONCE)
    embedded = {base64.b64decode(source.partition(",")[2]) for source in Page(report).values("img", "src")}
    assert embedded == {path.read_bytes() for path in report.glob("figures/*.svg")}
    for path in report.glob("figures/*.svg"):
        assert ElementTree.parse(path).getroot().tag.endswith("svg")
        assert path.with_suffix(".png").read_bytes().startswith(b"\x89PNG")


def test_the_page_refers_to_nothing_outside_itself(report):
    page = Page(report)
    addresses = [value for _, name, value in page.attributes if name in ("src", "href")]
    assert addresses and all(address.startswith(("data:", "#")) for address in addresses)
    assert {address[1:] for address in addresses if address[0] == "#"} == set(page.values("section", "id"))
    assert "url(" not in page.source and "@import" not in page.source


def test_the_markdown_links_only_to_files_that_exist(report):
    targets = re.findall(r"\]\((.+?)\)", (report / "report.md").read_text("utf-8"))
    assert len(targets) > 20 and all((report / target).is_file() for target in targets)


def test_the_json_is_that_of_stats_and_compare(report, inputs):
    a, b = map(sources.read_impactors, inputs[:2])
    found = summary(report)
    assert found["lists"][1]["stats"] == stats.as_json(
        stats.analyse(b, sources.read_objects(inputs[2]), QUICK)
    )
    assert found["comparisons"][0].items() >= compare.as_json(compare.compare(a, b, resamples=100)).items()


def test_it_opens_with_the_findings_and_their_numbers(report):
    found, text = summary(report), Page(report).text
    opening = text[: text.index("Figure 1.")]
    assert all(finding in opening for finding in found["findings"])
    for listing in found["lists"]:
        for law, exponent in ("probability_law", "alpha"), ("time_law", "beta"):
            fit = listing["stats"][law]
            assert (
                "{:.2f} ({:.2f} to {:.2f}) for {}".format(fit[exponent], *fit["interval"], listing["label"])
                in opening
            )
    pair = found["comparisons"][0]
    for own, other, shares in (pair["a"], pair["b"], pair["a_in_b"]), (pair["b"], pair["a"], pair["b_in_a"]):
        row = next(row for row in shares if row["min_probability"] == 1e-7)
        assert (
            f"Of the {row['impactors']:,} VIs of 1e-7 or more in {own}, {other} has {row['matched']:,} "
            in opening
        )


def test_it_names_its_inputs_and_settings(report, inputs):
    for text in Page(report).text, (report / "report.md").read_text("utf-8"):
        for path in inputs:
            assert path.name in text and hashlib.sha256(path.read_bytes()).hexdigest() in text
        assert "--resamples 100" in text and str(inputs[0].parent) not in text


def test_synthetic_lists_are_called_so(report):
    assert all(
        listing["synthetic"] and "synthetic" in listing["label"] for listing in summary(report)["lists"]
    )
    assert "invented asteroids" in Page(report).text


def test_a_table_that_the_page_cuts_is_whole_in_its_file(report, inputs):
    unmatched = compare.compare(*map(sources.read_impactors, inputs[:2]), resamples=100).unmatched
    (path,) = report.glob("tables/disagreements-*.csv")
    assert len(pd.read_csv(path)) == len(unmatched) > 500
    assert f"The first 500 of {len(unmatched):,} rows." in Page(report).text


def test_the_gap_to_the_other_lists_nearest_encounter(tmp_path):
    for name, dates in ("a", [70000.0, 70400.0]), ("b", [70000.1, 70400.8, 70900.0]):
        rows = pd.DataFrame({"designation": "2099 AA", "mjd_utc": dates, "probability": 1e-5})
        write_list(rows, tmp_path / f"{name}.csv")
    write_report([tmp_path / "a.csv", tmp_path / "b.csv"], tmp_path / "out")
    gaps = pd.read_csv(next(tmp_path.glob("out/tables/disagreements-*.csv"))).set_index("mjd_utc")["gap_d"]
    assert gaps.to_dict() == pytest.approx({70400.0: 0.8, 70400.8: 0.8, 70900.0: 500.0})


def test_the_same_input_gives_the_same_bytes_whatever_the_users_style(report, inputs, tmp_path):
    with matplotlib.rc_context({"font.size": 30, "text.usetex": True, "savefig.bbox": "tight"}):
        write_report(inputs[:2], tmp_path, objects=inputs[2], options=QUICK)
        assert matplotlib.rcParams["font.size"] == 30
    files = json.loads((tmp_path / "report.json").read_bytes())["files"]
    assert all(
        (tmp_path / name).read_bytes() == (report / name).read_bytes() for name in [*files, "report.json"]
    )

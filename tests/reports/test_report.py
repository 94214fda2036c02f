"""What a report holds, and that it says what `stats` and `compare` say."""

import base64
import hashlib
import re
from xml.etree import ElementTree

import matplotlib
import pandas as pd
import pytest
from impactbench import compare, sources, stats
from impactbench.reports import write_report
from impactbench.reports.figures.canvas import house_style, picture
from impactbench.reports.figures.sampling_plots import step_size
from impactbench.reports.references import PAPER_URL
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
        assert path.with_suffix(".png").read_bytes().startswith(b"\x89PNG")


def test_a_figure_has_real_text_no_title_and_its_data(report):
    page = Page(report)
    links = [link for link in page.values("a", "href") if link.startswith(("figures/", "tables/"))]
    for title in page.values("img", "alt"):
        start = next(k for k, link in enumerate(links) if link.endswith(".pdf"))
        (pdf, svg, data), links = (report / link for link in links[start : start + 3]), links[start + 3 :]
        words = [tag.text for tag in ElementTree.parse(svg).iter("{http://www.w3.org/2000/svg}text")]
        assert len(words) > 4 and title not in words and title in page.text
        assert b"/FontFile2" in pdf.read_bytes() and b"/Type3" not in pdf.read_bytes()
        assert len(pd.read_csv(data).select_dtypes("number").dropna(how="all")) > 1
    found = pd.read_csv(report / "figures/histograms.csv").groupby("list")["found"].sum()
    assert found.to_dict() == {each["label"]: each["stats"]["impactors"] for each in summary(report)["lists"]}


def test_the_page_loads_nothing_and_links_only_to_its_folder_and_the_paper(report):
    page = Page(report)
    assert all(value.startswith("data:") for _, name, value in page.attributes if name == "src")
    links = [link for link in page.values("a", "href") if not link.startswith("#")]
    assert [link for link in links if not (report / link).is_file()] == [PAPER_URL]
    assert page.text.count("Del Vigna") == 1
    assert "url(" not in page.source and "@import" not in page.source


def test_the_markdown_links_only_to_files_that_exist(report):
    targets = re.findall(r"\]\((.+?)\)", (report / "report.md").read_text("utf-8"))
    assert len(targets) > 20 and [each for each in targets if not (report / each).is_file()] == [PAPER_URL]


def test_the_json_is_that_of_stats_and_compare(report, inputs):
    a, b = map(sources.read_impactors, inputs[:2])
    found = summary(report)
    assert found["lists"][1]["stats"] == stats.as_json(
        stats.analyse(b, sources.read_objects(inputs[2]), QUICK)
    )
    assert found["comparisons"][0].items() >= compare.as_json(compare.compare(a, b, resamples=100)).items()


def test_it_opens_with_the_three_answers_and_one_figure(report):
    found, page = summary(report), Page(report)
    opening = page.first_screen
    assert all(finding in page.text for finding in found["findings"])
    assert len(found["answers"]) == 3 and re.findall(r"Figure \d+\. \w+", opening) == ["Figure 1. VIs"]
    assert all(claim in opening for answer in found["answers"] for claim in answer["claims"])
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
        own, other = re.escape(own), re.escape(other)
        share = row["matched"] / row["impactors"]
        assert re.search(rf"{other} has {share:.0%} \(\d+% to \d+%\) of {own}'s VIs", opening)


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


def test_the_search_has_every_impactor_and_the_reason_of_each_unmatched(report, inputs):
    lists, page = [sources.read_impactors(path) for path in inputs[:2]], Page(report)
    embedded = page.table("impactors").groupby("system")["probability"]
    assert [sorted(rows) for _, rows in embedded] == [sorted(each.table["probability"]) for each in lists]
    unmatched, keys = compare.compare(*lists, resamples=100).unmatched, ["designation", "mjd_utc", "reason"]
    notes = page.noted_impactors().assign(list=lambda rows: rows["system"].map({0: "A", 1: "B"}))
    assert sorted(notes[["list", *keys]].values.tolist()) == sorted(
        unmatched[["list", *keys]].values.tolist()
    )

    # A table that the page cuts is whole in its file.
    (path,) = report.glob("tables/disagreements-*.csv")
    assert len(pd.read_csv(path)) == len(unmatched) > 500
    assert f"The first 50 of {len(unmatched):,} rows." in page.text


def test_a_file_keeps_its_columns_and_adds_dates_and_the_lists_names(report):
    rows = pd.read_csv(next(report.glob("tables/encounters-*.csv")))
    assert list(rows) == [
        *("designation", "mjd_utc_a", "mjd_utc_b", "probability_a", "probability_b", "impactors_a"),
        *("impactors_b", "ratio", "offset_d", "date_utc_a", "date_utc_b", "list_a", "list_b"),
    ]
    days = (pd.to_datetime(rows["date_utc_b"]) - pd.Timestamp("1858-11-17")) / pd.Timedelta(days=1)
    assert days.tolist() == pytest.approx(rows["mjd_utc_b"].tolist(), abs=1e-5, nan_ok=True)
    assert set(rows["list_b"]) == {summary(report)["lists"][1]["label"]}


def test_the_gap_to_the_other_lists_nearest_encounter(tmp_path):
    for name, dates in ("a", [70000.0, 70400.0]), ("b", [70000.1, 70400.8, 70900.0]):
        rows = pd.DataFrame({"designation": "2099 AA", "mjd_utc": dates, "probability": 1e-5})
        write_list(rows, tmp_path / f"{name}.csv")
    write_report([tmp_path / "a.csv", tmp_path / "b.csv"], tmp_path / "out")
    gaps = pd.read_csv(next(tmp_path.glob("out/tables/disagreements-*.csv"))).set_index("mjd_utc")["gap_d"]
    assert gaps.to_dict() == pytest.approx({70400.0: 0.8, 70400.8: 0.8, 70900.0: 500.0})


def test_the_same_input_gives_the_same_bytes_whatever_the_users_style(report, inputs, tmp_path, svg_only):
    with matplotlib.rc_context({"font.size": 30, "text.usetex": True, "savefig.bbox": "tight"}):
        write_report(inputs[:2], tmp_path, objects=inputs[2], options=QUICK)
        assert matplotlib.rcParams["font.size"] == 30
    files = [name for name in summary(tmp_path)["files"] if not name.endswith((".png", ".pdf"))]
    assert all(
        (tmp_path / name).read_bytes() == (report / name).read_bytes() for name in [*files, "report.json"]
    )
    svg_only.undo()
    with house_style():
        again = picture(step_size([1e-7]), "step-size", "", "")
    assert [again.png, again.pdf] == [
        (report / f"figures/step-size.{kind}").read_bytes() for kind in ("png", "pdf")
    ]

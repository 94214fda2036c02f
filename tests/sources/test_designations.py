"""Designations, against the MPC's description of its packed forms and the pairs in Sentry's list."""

import csv

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from impactbench.sources import Designation

SPELLINGS = {
    "2024 YR4": ["2024YR4", "2024yr4", " 2024  YR4 ", "(2024 YR4)", "2024_YR4", "K24Y04R", "bK24Y04R"],
    "99942": ["(99942) Apophis", "99942 Apophis (2004 MN4)", "(99942)", "a0099942", "099942"],
    "443104": ["443104 2013XK22", "443104 (2013 XK22)", "i3104"],
    "620000": ["~0000"],
    "3140113": ["~AZaz"],
    "1995 XA": ["J95X00A"],
    "2007 TA418": ["K07Tf8A"],
    "2026 CA620": ["_QC0000"],
    "2026 CZ6190": ["_QC0aEM"],
    "A899 CA": ["I99C00A", "1899 CA", "a899ca"],
    "A924 YA": ["J24Y00A", "1924 YA"],
    "1925 AA": ["J25A00A", "A925 AA"],
    "2187": ["2187 La Silla", "(2187) La Silla"],
    "2019": ["2019 van Albada"],
    "1862": ["1862 Apollo", "1862 APOLLO", "1862 Apollo (1932 HA)"],
    "6344 P-L": ["6344P-L", "PLS6344"],
    "3138 T-1": ["3138t-1", "T1S3138"],
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_one_name(name):
    parsed = {Designation.parse(text) for text in [name, *SPELLINGS[name]]}
    assert [(str(each), each.official) for each in parsed] == [(name, True)]


@pytest.mark.parametrize("text", ["8TA9D69", "P21vRLs", "Sar2736", "67P", "2024YR4.eq0", "2024 YI", "../433"])
def test_any_other_name_is_kept(text):
    parsed = Designation.parse(text)
    assert (str(parsed), parsed.compact, parsed.official) == (text, text, False)


@pytest.mark.parametrize(
    "text",
    [
        *("2041 AB new", "2041 ab new", "2041 AB-old", "2041 ABnew", "2041 AB (2041 CD)", "2041 AB12 new"),
        *("2041 AB Apollo", "2041 YI new", "2023 PDC", "6344 P-L lost"),
    ],
)
def test_a_word_after_a_designation_makes_no_number(text):
    assert str(Designation.parse(text)) == text


def test_a_number_remembers_its_provisional_designation():
    assert Designation.parse("443104  2013XK22").alias == "2013 XK22"
    assert Designation.parse("29075").with_alias_in("29075 (1950 DA)").alias == "1950 DA"
    assert Designation.parse("101955").with_alias_in("101955 Bennu (1999 RQ36)").proper_name == "Bennu"
    assert Designation.parse("443104  2013XK22").proper_name is None


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(st.text("0129 ()_~-.KPLTSYRabk", max_size=12))
def test_parsing_twice_changes_nothing(text):
    once = Designation.parse(text)
    assert Designation.parse(str(once)) == once == Designation.parse(once.compact)


def test_against_sentrys_three_spellings(data):
    with (data / "jpl/sentry/mode_V/sentry_all_VIs_2026-02.csv").open() as file:
        names = {(row["des"], row["id"], row["fullname"]) for row in csv.DictReader(file)}
    assert len(names) == 2066
    assert [each for each in names if {str(Designation.parse(text)) for text in each} != {each[0]}] == []

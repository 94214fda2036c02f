"""What a file's author marked is applied, or named."""

import pytest
from impactbench.monitor.fit.doubts import unused_rows
from observation_samples import assert_same_rows

SECOND_D = 1 / 86400


def inserted(text, *directives):
    """The text with each (index, line) put before the line that had that index."""
    lines = text.splitlines()
    for index, directive in reversed(directives):
        lines.insert(index, directive)
    return "\n".join([*lines, ""])


@pytest.mark.parametrize("mark", ["COM ", "#", "# ", "COM  "])
@pytest.mark.parametrize(("suffix", "first"), [("txt", 0), ("psv", 2), ("rwo", 5)])
def test_an_ignored_block_in_any_format(read, sample, suffix, first, mark):
    block = (first + 3, f"{mark}ignore obs"), (first + 6, f"{mark}End ignore obs")
    found = read(inserted(sample(suffix).replace("F51", "0ZZ"), *block))  # a station that would be refused
    assert len(found.rows) == 13 and "3 rows" in "".join(unused_rows(found))


def test_an_ignored_block_holds_to_the_end_and_hides_its_directives(read, sample):
    assert len(read(inserted(sample("txt"), (3, "COM ignore obs"))).rows) == 3
    hidden = inserted(sample("txt"), (0, "#ignore obs"), (0, "#toffset 9"), (0, "#end ignore obs"))
    assert_same_rows(read(hidden), read(sample("txt")))


@pytest.mark.parametrize(
    ("directive", "undoing", "field", "value"),
    [
        ("Posn sigma 2 0.5", "Posn sigma 0", "sigma_arcsec", (2, 0.5)),
        ("Posn sigma .3  ! poor seeing", "override_sigma", "sigma_arcsec", (0.3, 0.3)),
        ("Weight 4", "override_weight", "sigma_arcsec", (0.25, 0.25)),
        ("Time sigma 3", "Time sigma 0", "sigma_time_s", 3),
        ("suppress_obs", "include_obs", "excluded", True),
        ("toffset -86.4", "toffset 0", "mjd_utc", pytest.approx(60794.309, abs=1e-9)),
    ],
)
def test_a_directive_holds_until_it_is_undone(read, sample, directive, undoing, field, value):
    found = read(inserted(sample("txt"), (1, f"COM {directive}"), (2, f"#{undoing}")))
    values, clean = ([getattr(row, field) for row in each.rows[:3]] for each in (found, read(sample("txt"))))
    assert (values, found.warnings) == ([clean[0], value, clean[2]], ())


@pytest.mark.parametrize(
    "directive",
    [
        "Posn sigma 2 1 30",
        "Posn sigma 0,5",
        "toffset soon",
        "Mag sigma 0.3",
        "time 2025 4 29.3",
        "ignore obs 2-4",
    ],
)
def test_a_directive_that_is_not_applied_is_named(read, sample, directive):
    found = read(inserted(sample("txt"), (1, f"COM {directive}")))
    assert_same_rows(found, read(sample("txt")))
    assert list(unused_rows(found)) == [f"1 row (line 2): the directive {directive.lower()!r} is not applied"]


def test_a_remark_is_no_directive(read, sample):
    assert read("COM time is from GPS\n# weight of the telescope\n" + sample("txt")).warnings == ()


def test_a_rows_own_sigma_comes_before_a_directives(read, sample):
    found = read("#Posn sigma 5\n" + sample("psv"))
    assert found.rows[0].sigma_arcsec == (0.5, 0.5) and "14 rows" in "".join(unused_rows(found))


def test_positions_of_another_equinox_are_left_out(read, sample):
    found = read(inserted(sample("txt"), (0, "#coord epoch 1950"), (2, "#coord epoch 2000")))
    assert [line for line, reason in found.skipped if "J2000" in reason] == [2, 3]


@pytest.mark.parametrize("mark", ["#", "!", ";", "%", "//", "COM "])
@pytest.mark.parametrize(("suffix", "index"), [("txt", 1), ("psv", 3), ("rwo", 6)])
def test_a_row_commented_out(read, sample, suffix, index, mark):
    lines = sample(suffix).splitlines(keepends=True)
    row = lines.pop(index)
    for commented in (mark + row, mark + row[len(mark) :]):
        found = read("".join([*lines[:index], commented, *lines[index:]]))
        assert (len(found.rows), found.skipped) == (15, ())


def test_any_other_mark_in_column_1_is_no_name(read, sample):
    assert read("x" + sample("txt")[1:]).skipped == ((1, "it is marked in column 1"),)


def test_an_xml_row_commented_out(read, sample):
    text = sample("xml").replace("<optical>", "<!-- <optical>", 1).replace("</optical>", "</optical> -->", 1)
    assert read(text).rows == read(sample("xml")).rows[1:]


@pytest.mark.parametrize(
    ("old", "new", "field", "value"),
    [
        ("         18.2", "        x18.2", "excluded", True),
        ("A  C2025", "A- C2025", "excluded", True),
        ("         18.2", "0.12 0.1518.2", "sigma_arcsec", (0.12, 0.15)),
        ("         18.2", " 250 500m18.2", "sigma_arcsec", (0.25, 0.5)),
        ("G96", "G96 0.120 0.150", "sigma_arcsec", (0.12, 0.15)),
        ("  C2025", "  Z2025", "photographic", True),
        ("  C2025", "  T2025", "technique", "T"),
        ("     K", "COD G96\nNET USNO-B1.0\n     K", "catalogue", "o"),
        ("     K", "COD G96\nNET Gaia EDR3\n     K", "catalogue", "X"),
        ("     K", "COD F51\nNET Gaia DR2\n     K", "catalogue", ""),
    ],
)
def test_marks_of_an_80_column_record(read, sample, old, new, field, value):
    assert getattr(read(sample("txt").replace(old, new, 1)).rows[0], field) == value


def test_pairs_that_the_mpc_converted_from_ades(read, sample):
    text = sample("txt")
    for old, new in zip("SsVvRrC", "TtWwQqD", strict=True):
        text = text.replace(f"  {old}2025", f"  {new}2025")
    assert read(text) == read(sample("txt"))


def with_fields(sample, before, **fields):
    tags = "".join(f"<{name}>{value}</{name}>" for name, value in fields.items())
    return sample("xml").replace(before, tags + before, 1)


@pytest.mark.parametrize(
    ("before", "index", "fields", "field", "change"),
    [
        ("<ra>", 0, {"biasTime": 2}, "mjd_utc", lambda mjd: mjd - 2 * SECOND_D),
        ("<ra>", 0, {"rmsTime": 3, "uncTime": 4}, "sigma_time_s", lambda _: 5),
        ("<ra>", 0, {"sigTime": 1, "uncTime": 4}, "sigma_time_s", lambda _: 1),
        ("<ra>", 0, {"selAst": "d"}, "excluded", lambda _: True),
        ("<ra>", 0, {"selPhot": "D"}, "magnitude", lambda _: None),
        ("<ra>", 0, {"biasMag": 0.2}, "magnitude", lambda _: 18),
        ("<delay>", 14, {"selDelay": "D"}, "excluded", lambda _: True),
        ("<delay>", 14, {"selDoppler": "D"}, "excluded", lambda _: False),
        ("<delay>", 14, {"sigDelay": 6}, "sigma", lambda sigma: 3 * sigma),
        ("<delay>", 14, {"biasTime": -1}, "mjd_utc", lambda mjd: mjd + SECOND_D),
        ("<doppler>", 15, {"selDoppler": "d"}, "excluded", lambda _: True),
        ("<doppler>", 15, {"sigDoppler": 2}, "sigma", lambda sigma: 4 * sigma),
    ],
)
def test_ades_selects_weighs_and_corrects(read, sample, before, index, fields, field, change):
    row, clean = (read(text).rows[index] for text in (with_fields(sample, before, **fields), sample("xml")))
    assert getattr(row, field) == pytest.approx(change(getattr(clean, field)), abs=1e-9)


@pytest.mark.parametrize(
    ("before", "fields", "note"),
    [
        ("<delay>", {"uncTime": 1}, "uncTime is not applied to radar"),
        ("<ra>", {"mode": "EYE"}, "mode 'EYE' is not known"),
        ("<ra>", {"selAst": "no"}, "its selection is none of"),
        ("</ades>", {"opticalResidual": "<obsTime>2025</obsTime><selAst>D</selAst>"}, "are not applied"),
    ],
)
def test_an_ades_mark_that_is_not_applied_is_named(read, sample, before, fields, note):
    assert note in "".join(unused_rows(read(with_fields(sample, before, **fields))))

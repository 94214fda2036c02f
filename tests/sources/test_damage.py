"""Seeded properties: whatever befalls a file, it is read soundly or refused by name."""

import gzip
import json
import random
import re

import numpy as np
import pytest
from format_samples import LISTS, READERS, SAMPLES, saved, text_of
from impactbench.monitor import InputError, Orbit
from impactbench.sources import ImpactorList, read_impactors, read_objects, read_orbit

pytestmark = pytest.mark.filterwarnings("error")  # an overflow's warning is as rude as a traceback

WORDS = (
    "",
    "0",
    "-1",
    "1e999",
    "nan",
    "1e-320",
    "9" * 400,
    "x",
    '"',
    "<",
    "|",
    "\n",
    "\u0663",
    "\xb2",
    "1/0",
)
VALUES = (None, True, 0, -1, 1e308, "", "x", "nan", "1e999", "\ud800", [], {}, [[]], [None], [{}], {"x": 1})


def cut(content, rng):
    return content[: rng.randrange(len(content))]


def garbled(content, rng):
    damaged = bytearray(content)
    for _ in range(rng.choice((1, 1, 3, 10))):
        start = rng.randrange(len(damaged))
        damaged[start : start + rng.choice((0, 1, 1, 8))] = rng.randbytes(rng.choice((0, 1, 1)))
    return bytes(damaged)


def zipped_and_garbled(content, rng):
    return rng.choice((cut, garbled))(gzip.compress(content, mtime=0), rng)


def with_a_word_replaced(content, rng):
    word = rng.choice(list(re.finditer(rb"[\w.+-]+", content)))
    return content[: word.start()] + rng.choice(WORDS).encode() + content[word.end() :]


def with_a_line_moved(content, rng):
    lines = content.splitlines(keepends=True)
    line = lines.pop(rng.randrange(len(lines)))
    for _ in range(rng.randrange(3)):
        lines.insert(rng.randrange(len(lines) + 1), line)
    return b"".join(lines)


def with_a_value_replaced(content, rng):
    root = parent = json.loads(content)
    while True:
        key = rng.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
        if not (isinstance(parent[key], dict | list) and parent[key] and rng.random() < 0.8):
            parent[key] = rng.choice(VALUES)
            return json.dumps(root).encode()
        parent = parent[key]


def assert_sound(found):
    if isinstance(found, Orbit):
        assert np.isfinite(found.heliocentric_state).all() and np.isfinite(found.covariance).all()
        found.designation.encode()
        return
    assert found.table["designation"].str.encode("utf-8").str.len().gt(0).all()
    if isinstance(found, ImpactorList):
        assert found.table["probability"].between(0, 1).all() and np.isfinite(found.table["mjd_utc"]).all()


@pytest.mark.parametrize("rounds", [6, pytest.param(40, marks=pytest.mark.validate)])
@pytest.mark.parametrize("name", READERS)
def test_damage_never_gives_a_traceback(name, rounds, tmp_path):
    rng, content = random.Random(f"{name} {rounds}"), (SAMPLES / name).read_bytes()
    harms = [cut, garbled, zipped_and_garbled, with_a_word_replaced, with_a_line_moved]
    harms += [with_a_value_replaced] * 3 * name.endswith(".json")
    refusals = 0
    for harm in harms * rounds:
        path = saved(tmp_path, harm(content, rng))
        read = rng.choice([READERS[name]] * 6 + [read_impactors, read_objects, read_orbit])
        try:
            assert_sound(read(path))
        except InputError as error:
            assert str(path) in str(error)
            refusals += 1
    assert refusals


@pytest.mark.parametrize("name", LISTS)
def test_a_cut_list_has_no_wrong_row(name, tmp_path):
    """Only a plain table cut between two rows cannot tell that it has lost some."""
    columns = ["designation", "mjd_utc", "probability"]
    whole, text = read_impactors(SAMPLES / name).table[columns], text_of(name)
    for end in random.Random(name).sample(range(len(text)), 40):
        try:
            listing = read_impactors(saved(tmp_path, text[:end]))
        except InputError:
            continue
        assert listing.table[columns].equals(whole[: len(listing)])
        assert len(listing) == len(whole) or listing.warnings or name.endswith("csv")


@pytest.mark.parametrize("name", ["orbit.eq0", "orbit_cometary.oef"])
def test_a_cut_orbit_is_never_another_orbit(name, tmp_path):
    text = text_of(name).rstrip()
    for end in [*range(0, len(text), 7), *range(len(text) - 30, len(text))]:
        with pytest.raises(InputError):
            read_orbit(saved(tmp_path, text[:end]))


@pytest.mark.parametrize("value", ["1e999", "1e200", "nan"])
def test_a_covariance_that_overflows_is_refused(value, tmp_path):
    reply = json.loads(text_of("sbdb_src.json"))
    reply["orbit"]["covariance"]["data"][3] = value
    with pytest.raises(InputError, match="covariance"):
        read_orbit(saved(tmp_path, json.dumps(reply)))


def test_half_a_character_in_json_does_not_reach_a_name(tmp_path):
    reply = text_of("sbdb_src.json").replace("2041 AB12", r"\ud800 \ud83d\ude00 \\ud800")
    assert read_orbit(saved(tmp_path, reply)).designation == "? \U0001f600 \\ud800"


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("2056-02-25.250", "2056-0x-25.250", 6),
        ("1.14E6 ", "", 7),
        ("1.14E6 ", "1.14E6 3.3 ", 7),
        ("2.40 +/- 0.850", "2.40 0.850", 8),
        ("2.50E-7", "2.5oE-7", 7),
    ],
)
def test_a_damaged_row_of_an_impactor_table_is_not_passed_over(old, new, line, tmp_path):
    with pytest.raises(InputError, match=f"line {line}:"):
        read_impactors(saved(tmp_path, text_of("esa_table.risk").replace(old, new)))

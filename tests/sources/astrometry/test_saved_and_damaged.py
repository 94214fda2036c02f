"""However a file is saved it reads the same; whatever befalls it, it is read soundly or refused by name."""

import contextlib
import gzip
import html
import random
import re
from dataclasses import replace

import numpy as np
import pytest
from impactbench.monitor import InputError
from impactbench.monitor.fit.table import tabulate

pytestmark = pytest.mark.filterwarnings("error")

FORMS = {
    "a byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "Windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "blank lines around": lambda text: f"\n\n{text}\n\n",
    "blanks at line ends": lambda text: text.replace("\n", "  \n"),
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
    "dashes for minus signs": lambda text: text.replace("-", "\u2013"),
    "full-width digits": lambda text: text.replace("2", "\uff12"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "a web page": lambda text: f"<html><body><pre>\n{html.escape(text)}</pre></body></html>",
    "a mail": lambda text: f"From: a@example.org\nContent-Type: text/plain\n\n{text}",
    "quoted in a reply": lambda text: re.sub(r"(?m)^(?=.)", "> ", text),
}
WORDS = ("", "0", "-1", "1e99", "1e-99", "nan", "9" * 400, "x", "<", "|", "\n", "\u0663")


def content_of(observations):
    return [replace(row, line=0) for row in observations.rows]


@pytest.mark.parametrize("form", FORMS)
def test_saved_forms(read, text, form):
    saved = read(FORMS[form](text))
    assert (content_of(saved), saved.skipped) == (content_of(read(text)), ())


def test_mpc_records_that_lost_their_leading_blanks(read, sample):
    assert read(re.sub(r"(?m)^ +", "", sample("txt"))) == read(sample("txt"))


def test_a_cut_never_changes_a_row(read, text):
    whole, readable = set(read(text).rows), 0
    for end in [*range(len(text) - 250, len(text)), *random.Random(1).sample(range(len(text)), 60)]:
        with contextlib.suppress(InputError):
            assert set(read(text[:end]).rows) <= whole, text[:end][-100:]
            readable += 1
    assert readable


def garbled(text, rng):
    damaged = bytearray(text.encode())
    for _ in range(rng.choice((1, 3, 10))):
        start = rng.randrange(len(damaged))
        damaged[start : start + rng.choice((0, 1, 8))] = rng.randbytes(rng.choice((0, 1)))
    return bytes(damaged)


def with_a_word_replaced(text, rng):
    word = rng.choice(list(re.finditer(r"[\w.+-]+", text)))
    return text[: word.start()] + rng.choice(WORDS).rjust(len(word[0])) + text[word.end() :]


@pytest.mark.parametrize("damage", [garbled, with_a_word_replaced])
def test_damage_gives_usable_rows_or_an_error_that_names_the_file(read, text, damage):
    for seed in range(100):
        try:
            observations = read(damage(text, random.Random(seed)))
        except InputError as error:
            assert "saved" in str(error)
        else:
            table = tabulate(observations.rows)
            assert all(np.isfinite(table[name]).all() for name in table.dtype.names)

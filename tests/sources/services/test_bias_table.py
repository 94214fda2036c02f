"""Reading and downloading a table of star-catalogue biases. The tables here are invented."""

import gzip
import hashlib
import os
import sys
from pathlib import Path

import pytest
from impactbench.monitor import InputError
from impactbench.sources import ServiceError, read_bias_table
from impactbench.sources.services import biases
from invented_biases import archive, bias_table

PATH = "ftp/ssd/debias/debias_2018.tgz"
TABLE = bias_table()
TABLE_SHA256 = hashlib.sha256(TABLE.encode()).hexdigest()


@pytest.fixture
def jpl(services, monkeypatch):
    monkeypatch.setitem(sys.modules, "jpl_debias_2018", None)
    services.pages[PATH] = archive(TABLE)
    return services


@pytest.mark.parametrize(
    "content",
    [TABLE.encode(), gzip.compress(TABLE.encode()), archive(TABLE, "a/bias.dat")],
    ids=["plain", "gzip", "archive"],
)
def test_a_table_is_the_same_however_it_is_packed(tmp_path, content):
    (tmp_path / "table").write_bytes(content)
    table = read_bias_table(tmp_path / "table")
    assert table.sha256 == TABLE_SHA256 and table.values[11, 2].tolist() == [0.02011, 0.3, 10, -20]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (TABLE[:-40].encode(), "line 17: a row of a table of biases has 104 numbers"),
        (TABLE.replace("0.3", "nan", 1).encode(), "line 6"),
        ("\n".join(bias_table(2).split("\n")[:17]).encode(), "12 tiles are not the whole sky"),
        (b"! nothing\n", "no rows"),
        (archive(TABLE, "tiles.dat"), "has no bias.dat"),
    ],
    ids=["cut row", "nan", "cut between rows", "no rows", "other archive"],
)
def test_a_damaged_table_is_refused(tmp_path, content, words):
    (tmp_path / "table").write_bytes(content)
    with pytest.raises(InputError, match=words):
        read_bias_table(tmp_path / "table")


def test_a_download_with_another_hash_is_not_kept(jpl):
    with pytest.raises(ServiceError, match=f"not {biases.ARCHIVE_SHA256}"):
        read_bias_table("jpl")
    assert not list(Path(os.environ["IMPACTBENCH_CACHE"]).iterdir())


def test_the_table_is_downloaded_once_and_again_if_the_copy_changes(jpl, monkeypatch):
    monkeypatch.setattr(biases, "ARCHIVE_SHA256", hashlib.sha256(jpl.pages[PATH]).hexdigest())
    monkeypatch.setattr(biases, "TABLE_SHA256", TABLE_SHA256)
    assert [read_bias_table("jpl").sha256 for _ in range(2)] == [TABLE_SHA256] * 2 and len(jpl.asked()) == 1
    (Path(os.environ["IMPACTBENCH_CACHE"]) / "debias_2018.tgz").write_bytes(archive(bias_table(2)))
    assert read_bias_table("jpl").sha256 == TABLE_SHA256 and len(jpl.asked()) == 2

"""Whole commands, as a user starts them: how a batch scales, and how fast help comes."""

import subprocess
import sys
import time
from pathlib import Path

import pytest
from impactbench.monitor.scanning import available_cores
from invented_impactors import write_impactors

IMPACTBENCH = Path(sys.executable).with_name("impactbench")
OBJECTS = 24


def seconds(*arguments):
    start = time.perf_counter()
    subprocess.run([IMPACTBENCH, *map(str, arguments)], check=True, capture_output=True)
    return time.perf_counter() - start


@pytest.mark.skipif(available_cores() < 2, reason="needs two cores")
def test_two_workers_give_1_8_times_one_on_a_batch(benchmark, tmp_path):
    orbits = write_impactors(tmp_path / "orbits", OBJECTS)
    seconds("scan", orbits / "1.json", "--out", tmp_path / "warm", "--until", 2031)

    def batch(workers):
        return seconds(
            "scan", orbits, "--out", tmp_path / str(workers), "--until", 2070, "--workers", workers
        )

    one = batch(1)
    two = benchmark.pedantic(batch, [2], rounds=1)
    benchmark.extra_info |= {"one_worker_s": one, "two_workers_s": two, "ratio": one / two}
    print(
        f"\n{OBJECTS} invented objects: {one:.1f} s on one worker, {two:.1f} s on two, ratio {one / two:.2f}"
    )
    assert (tmp_path / "1/impactors.csv").read_bytes() == (tmp_path / "2/impactors.csv").read_bytes()
    assert one / two >= 1.8


@pytest.mark.parametrize("command", ["", "scan"], ids=["impactbench", "scan"])
def test_help_answers_in_0_3_s(benchmark, command):
    benchmark.pedantic(seconds, [*command.split(), "--help"], rounds=9, warmup_rounds=1)
    assert benchmark.stats["median"] < 0.3

"""`impactbench compare` and `report` on ESA against Sentry, as a user starts them."""

import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest
from impactbench import sources
from simulated_lines import as_scan
from simulated_lists import write_list

IMPACTBENCH = Path(sys.executable).with_name("impactbench")
LISTS = ("esa/vi/esa_all_VIs_2026-02.ecsv", "jpl/sentry/mode_V/sentry_all_VIs_2026-02.csv")
OBJECTS = "mpc/risk_list_objects_mpc_2026-02-12.csv"


def seconds(command, files, out):
    a, b, objects = files
    flags = ["--objects", objects, "--out", out] if command == "report" else []
    start = time.perf_counter()
    subprocess.run([IMPACTBENCH, command, a, b, *flags], check=True, capture_output=True)
    return time.perf_counter() - start


@pytest.fixture(scope="module")
def february(data):
    return [data / name for name in (*LISTS, OBJECTS)]


@pytest.fixture(scope="module")
def tenfold(february, tmp_path_factory):
    """The same files with ten copies of each object, under new names."""

    def copies(table):
        return pd.concat(table.assign(designation=f"copy{k}-" + table["designation"]) for k in range(10))

    a, b, objects = (tmp_path_factory.mktemp("tenfold") / f"{name}.csv" for name in ("a", "b", "objects"))
    for source, path in (february[0], a), (february[1], b):
        write_list(copies(sources.read_impactors(source).table), path)
    facts = copies(sources.read_objects(february[2]).table)
    facts[["designation", "inclination_deg", "h_mag", "mid_arc_mjd"]].to_csv(objects, index=False)
    return a, b, objects


@pytest.mark.parametrize("command, limit_s", [("compare", 5), ("report", 30)])
def test_esa_against_sentry_is_in_time(benchmark, february, tmp_path, command, limit_s):
    benchmark.pedantic(seconds, [command, february, tmp_path], rounds=3)
    assert benchmark.stats["median"] < limit_s


@pytest.mark.parametrize("command", ["compare", "report"])
def test_ten_times_the_rows_cost_about_ten_times_at_most(benchmark, february, tenfold, tmp_path, command):
    once = seconds(command, february, tmp_path)
    large = benchmark.pedantic(seconds, [command, tenfold, tmp_path], rounds=1)
    benchmark.extra_info |= {"once_s": once, "ratio": large / once}
    print(f"\n{command}: {once:.1f} s, and {large:.1f} s for ten times the rows; ratio {large / once:.1f}")
    assert large / once < 12


@pytest.fixture(scope="module")
def whole_referee(february, tmp_path_factory):
    """ESA's list as a scan's folder: a referee for every object, such as hours of scanning would give."""
    table = sources.read_impactors(february[0]).table.assign(v_inf_km_s=10.0)
    return as_scan(tmp_path_factory.mktemp("referee"), table)


@pytest.mark.parametrize("referee", ["real_scan", "whole_referee"])
def test_a_referee_costs_under_three_times_the_releases_compare(
    benchmark, request, february, release, cpu_seconds, referee
):
    arguments, folder = ("compare", *february[:2]), request.getfixturevalue(referee)
    before = min(cpu_seconds(*arguments, source=release) for _ in range(2))  # the first compiles it
    now = benchmark.pedantic(cpu_seconds, [*arguments, "--referee", folder], rounds=1, warmup_rounds=1)
    benchmark.extra_info |= {"release_s": before, "ratio": now / before}
    print(f"\nwith {referee}: {now:.1f} s, and the release {before:.1f} s; ratio {now / before:.1f}")
    assert now / before <= 3

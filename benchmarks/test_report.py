"""The whole `impactbench report`, as a user starts it."""

import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
from impactbench import sources
from simulated_lists import write_list

IMPACTBENCH = Path(sys.executable).with_name("impactbench")
LISTS = ("esa/vi/esa_all_VIs_2026-02.ecsv", "jpl/sentry/mode_V/sentry_all_VIs_2026-02.csv")
OBJECTS = "mpc/risk_list_objects_mpc_2026-02-12.csv"


def seconds(lists, objects, out):
    start = time.perf_counter()
    command = [IMPACTBENCH, "report", *lists, "--objects", objects, "--out", out]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def tenfold(table):
    """Ten copies of each object, under new names."""
    return pd.concat(table.assign(designation=f"copy{k}-" + table["designation"]) for k in range(10))


def test_esa_against_sentry_in_30_s(benchmark, data, tmp_path):
    arguments = [[data / name for name in LISTS], data / OBJECTS, tmp_path]
    benchmark.pedantic(seconds, arguments, rounds=3)
    assert benchmark.stats["median"] < 30


def test_ten_times_the_rows_cost_ten_times_at_most(benchmark, data, tmp_path):
    tables = [tenfold(sources.read_impactors(data / name).table) for name in LISTS]
    lists = [write_list(table, tmp_path / f"{k}.csv") for k, table in enumerate(tables)]
    objects = tenfold(sources.read_objects(data / OBJECTS).table)
    objects[["designation", "inclination_deg", "h_mag", "mid_arc_mjd"]].to_csv(
        tmp_path / "objects.csv", index=False
    )

    once = seconds([data / name for name in LISTS], data / OBJECTS, tmp_path / "once")
    large = benchmark.pedantic(seconds, [lists, tmp_path / "objects.csv", tmp_path / "large"], rounds=1)
    rows = sum(map(len, tables))
    benchmark.extra_info |= {"rows": rows, "once_s": once, "ratio": large / once}
    print(
        f"\nreport: {rows // 10:,} VIs in {once:.1f} s, {rows:,} in {large:.1f} s, ratio {large / once:.1f}"
    )
    assert large / once < 12

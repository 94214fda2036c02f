"""Scans of real asteroids beside the release's, in processor time. This takes about half an hour."""

import csv

import pytest

FLAGS = "--as-of", "2026-02-17", "--until", "2122", "--workers", "1"


@pytest.fixture
def release_costs_s(real_astrometry):
    """The release's seconds on another machine, for each file whose scan it ended; by name."""
    files = {path.stem: path for path in real_astrometry}
    with (real_astrometry[0].parent.parent / "sentry_2016_release.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    return {files[row["name"]]: int(row["cpu_s"]) for row in rows if row["cpu_s"].isdigit()}


@pytest.mark.xfail(reason="single objects give 1.5 to 2.3 times")
@pytest.mark.parametrize("which", ["every tenth", "three dear ones"])
def test_a_scan_takes_2_5_times_less_than_the_releases(
    benchmark, cpu_seconds, release, release_costs_s, which
):
    dear = [path for path, seconds in release_costs_s.items() if seconds > 90]
    files = list(release_costs_s)[::10] if which == "every tenth" else dear[:3]

    def scan(out, inputs, source=None):
        return cpu_seconds("scan", *inputs, "--out", out, *FLAGS, source=source)

    quickest = [min(release_costs_s, key=release_costs_s.get)]
    scan("their_warm_up", quickest, release), scan("our_warm_up", quickest)
    theirs_s = scan("theirs", files, release)
    ours_s = benchmark.pedantic(scan, ["ours", files], rounds=1)
    benchmark.extra_info["ratio"] = theirs_s / ours_s
    print(f"\n{which}: {ours_s:.0f} s, the release {theirs_s:.0f} s, ratio {theirs_s / ours_s:.2f}")
    assert theirs_s / ours_s >= 2.5

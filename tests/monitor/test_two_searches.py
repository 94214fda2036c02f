"""The two searches against each other on real asteroids, and their probabilities against counts.

Hours on two cores. Every scan is kept in `out/two_searches`, so a stopped run resumes.
IMPACTBENCH_OBJECTS sets how many objects are taken, in the order of their names.
"""

import csv
import os
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from conftest import REAL_SETTINGS, ROOT
from impactbench.common.progress import silent
from impactbench.monitor import Settings
from impactbench.monitor.fit import curved_line, fit_orbit
from impactbench.monitor.impacts.importance import FIRST_LINES, Sampler
from impactbench.monitor.lov.straight import straight_line
from impactbench.monitor.orbits.timescales import mjd_of
from impactbench.monitor.scanning import available_cores
from impactbench.monitor.search.propagator import Propagator
from impactbench.monitor.search.trials import run_searches
from impactbench.monitor.threads import Threads
from impactbench.runs.audit.auditing import denser_settings, judge_by_count
from impactbench.runs.audit.monte_carlo import count_impacts
from impactbench.runs.audit.recall import SAME_DAY_D, recall
from impactbench.runs.audit.sampled import impact_of, sample_small_probabilities
from impactbench.runs.batch import scan_batch
from impactbench.sources import read_observations, read_orbit
from impactbench.sources.store import read_scan

pytestmark = pytest.mark.validate

OUT = ROOT / "out" / "two_searches"
OBJECTS = int(os.environ.get("IMPACTBENCH_OBJECTS", 40))
DEFAULT = Settings(**REAL_SETTINGS)
WAYS = {"lov": DEFAULT, "random": replace(DEFAULT, search="random"), "denser": denser_settings(DEFAULT)}
UNTIL_MJD = mjd_of(DEFAULT.end)

# The first five by name that cost the first release over 50 s, but for 2000 SG344, on which rules were tuned.
SLOW = ["2000LG6", "2000SZ162", "2003YS70", "2005TH50", "2005VN5"]

# Encounters of Sentry's or ESA's lists of February 2026 that the first release lacked, at the larger value.
LACKED = [
    ("2008CT1", 81529.83, 2.0e-6),
    ("2010TW149", 81408.98, 3.0e-7),
    ("2007EV", 83948.89, 1.6e-7),
    ("2005TH50", 79943.74, 3.6e-5),
    ("2014HY198", 75411.61, 1.0e-5),
    ("2014HY198", 85638.97, 2.4e-5),
    ("2007YM", 84388.34, 3.3e-6),
    ("2015WP2", 94602.21, 1.3e-4),
    ("2016AB166", 88810.83, 1.0e-5),
]


@pytest.fixture(scope="module")
def release(data):
    """The first release's cost and remainder, by name."""
    with (data.parent / "astrometry/sentry_2016_release.tsv").open() as file:
        return {row["name"]: row for row in csv.DictReader(file, delimiter="\t")}


def path_of(data, name):
    return data / name if "/" in name else data.parent / f"astrometry/sentry_2016_listed/{name}.txt"


def scanned(data, name, way):
    batch = scan_batch(path_of(data, name), OUT / way, **vars(WAYS[way]))
    return read_scan(OUT / way, *batch.scanned, *batch.unchanged)


def line_of(data, name):
    path = path_of(data, name)
    return straight_line(read_orbit(path)) if "/" in name else curved_line(fit_orbit(read_observations(path)))


@pytest.fixture(scope="module")
def first(release):
    return sorted(release)[:OBJECTS]


@pytest.fixture(scope="module")
def encounters(data, first):
    """Each object's impactors within half a day of each other, summed for each search."""
    rows = pd.DataFrame(
        [
            (name, vi.mjd_utc, way, vi.probability)
            for name in first
            for way in ("lov", "random")
            for vi in scanned(data, name, way).impactors
        ],
        columns=["name", "mjd_utc", "way", "probability"],
    ).sort_values(["name", "mjd_utc"])
    rows["first_mjd"] = rows["mjd_utc"].where(~(rows.groupby("name")["mjd_utc"].diff() < SAME_DAY_D)).ffill()
    return rows.pivot_table("probability", ["name", "first_mjd"], "way", "sum", fill_value=0.0)


@pytest.mark.parametrize(
    ("finder", "other", "least", "share"), [("random", "lov", 3e-7, 0.95), ("lov", "random", 1e-7, 0.99)]
)
def test_each_search_finds_the_others_encounters(encounters, finder, other, least, share):
    true = encounters[encounters[other] >= least]
    lacked = true[true[finder] == 0]
    print(f"\n{finder} lacks {len(lacked)} of {len(true)}\n{lacked}")
    assert len(lacked) <= (1 - share) * len(true) > 0


def test_the_shared_encounters_agree(encounters):
    shared = encounters[(encounters.min(axis=1) > 0) & (encounters.max(axis=1) >= 3e-7)]
    apart = shared[shared.max(axis=1) > 1.5 * shared.min(axis=1)]
    print(f"\n{len(apart)} of {len(shared)} differ by over 1.5 times\n{apart}")
    assert len(apart) <= 0.1 * len(shared) > 0


def test_the_random_search_propagates_at_most_five_times_the_first_releases_orbits(data, release, first):
    """Orbits stand for time, which differs between machines: nine tenths of both scans is propagation."""
    known = [name for name in first if release[name]["orbits"]]
    ours = sum(scanned(data, name, "random").orbits_flown for name in known)
    assert ours <= 5 * sum(int(release[name]["orbits"]) for name in known)


def test_the_default_finds_a_denser_scans_impactors_of_slow_objects(data):
    shares = [recall(scanned(data, name, "lov"), scanned(data, name, "denser"))[0][-1] for name in SLOW]
    print("", *zip(SLOW, shares, strict=True), sep="\n")
    assert sum(share.found for share in shares) >= 0.99 * sum(share.impactors for share in shares)


def test_sampled_values_scatter_as_their_errors_say(data, first):
    within = []
    for name in first:
        line, impactors = line_of(data, name), scanned(data, name, "lov").impactors
        sampled = [vi for vi in impactors if vi.probability_error and vi.probability >= 1e-7][:10]
        with Threads(available_cores()) as pool:
            propagator = Propagator(line, UNTIL_MJD, False, pool, silent)
            impacts = list(
                filter(None, run_searches(propagator, (impact_of(vi, line) for vi in sampled), ""))
            )
            seeds = [Sampler(propagator, impacts, seed).draw(FIRST_LINES) for seed in range(10)]
        for draws in zip(*seeds, strict=True):
            values, errors = np.array([(each.probability, each.error) for each in draws]).T
            within += list(abs(values - values.mean()) <= 2 * errors)
    print(f"\n{sum(within)} of {len(within)} within two standard errors")
    assert np.mean(within) >= 0.9


def test_sampling_agrees_with_the_formula_on_thin_impactors(data, first):
    checks = []
    for name in first:
        result = scanned(data, name, "lov")
        thin = replace(result, impactors=tuple(vi for vi in result.impactors if vi.probability_error is None))
        checks += sample_small_probabilities(thin, line_of(data, name), 0, available_cores(), silent)
    print(f"\n{sum(check.agrees for check in checks)} of {len(checks)} agree")
    assert np.mean([check.agrees for check in checks]) >= 0.95


@pytest.mark.parametrize("name", ["derived/2000SG344.eq0", "derived/2008EK68.eq0", "2009TD17", "2014HD198"])
def test_no_count_contradicts_a_total_that_is_largely_sampled(data, name):
    options = {"most_orbits": 1_000_000, "workers": available_cores(), "cache": OUT / "counts"}
    count = judge_by_count(
        scanned(data, name, "lov"), count_impacts(line_of(data, name), UNTIL_MJD, **options)
    )
    print(f"\n{name}: {count.verdict}: {count.reason}")
    assert count.verdict != "disagrees"


def test_the_ten_largest_remainders_have_fallen_tenfold(data, release):
    before = {name: float(row["remainder"]) for name, row in release.items() if row["remainder"]}
    now = {name: scanned(data, name, "lov").remainder for name in sorted(before, key=before.get)[-10:]}
    print("", *(f"{name}: {before[name]:.1e}, now {now[name]:.1e}" for name in now), sep="\n")
    assert all(now[name] <= before[name] / 10 for name in now)


@pytest.mark.parametrize(("name", "mjd_utc", "listed"), LACKED)
def test_an_agencys_encounter_is_found_or_bounded(data, name, mjd_utc, listed):
    """The bound is the random search's limit, and all that it left unresolved in that shower."""
    scans = {way: scanned(data, name, way) for way in ("lov", "random")}
    found = {
        way: sum(vi.probability for vi in result.impactors if abs(vi.mjd_utc - mjd_utc) < SAME_DAY_D)
        for way, result in scans.items()
    }
    near = [failure for failure in scans["random"].unresolved if abs(failure.mjd_utc - mjd_utc) < 45]
    bound = DEFAULT.completeness + sum(failure.probability_bound for failure in near)
    print(f"\n{name}, MJD {mjd_utc}: listed {listed:.1e}, found {found}, bound {bound:.1e}")
    assert any(found.values()) or bound < listed

"""Both measures on scans of ours that lose impactors in known ways, from the lists to the commands."""

import itertools
import json

import numpy as np
import pytest
from impactbench import sources, stats
from impactbench.compare.holdings import analyse_against, holdings
from impactbench.compare.referee import as_referee
from impactbench.fixtures import POPULATION, SENTRY_2016
from simulated_lists import kept, write_list

REAL = SENTRY_2016 / "densified"
QUICK = stats.Options(resamples=100)
SHAPES, LIMITS = ("smooth", "corner", "cut"), (3e-7, 2e-6)


@pytest.fixture(scope="module")
def stored():
    return as_referee(POPULATION / "densified")


def limit_of(table):
    """Without the groups, each of which is another fit."""
    return stats.against_referee(table.drop(columns=["years_from_arc", "v_inf_km_s"]), QUICK).limit


def measured(referee, loss, limit, seed):
    table = referee.listing.table
    return limit_of(holdings(table[kept(table, loss, limit, seed)], referee))


def scores(estimates, limits, factor):
    """The shares of some estimates that cover their limits, and that are within a factor of them."""
    pairs = [(found, limit) for found, limit in zip(estimates, limits, strict=True)]
    covered = np.mean([bool(e.interval) and e.interval[0] <= limit <= e.interval[1] for e, limit in pairs])
    near = np.mean([1 / factor < (e.value or 0) / limit < factor for e, limit in pairs])
    print(f"\ncovered {covered:.0%}, within a factor of {factor} {near:.0%}, of {len(pairs)}")
    return covered, near


def test_a_list_that_loses_impactors_one_by_one_gives_back_its_limit(stored):
    """Many encounters hold several, so that their summed probabilities would give half of it."""
    assert 1 / 1.5 < measured(stored, "smooth", 1e-6, 0).value / 1e-6 < 1.5


def test_a_list_that_loses_whole_encounters_gives_back_its_limit(stored):
    table = holdings(stored.listing, stored)
    found = limit_of(table.assign(held=kept(table, "smooth", 1e-6, 0)))
    assert 1 / 1.5 < found.value / 1e-6 < 1.5


def test_the_commands_put_the_referees_verdict_first(impactbench, stored, tmp_path):
    table = stored.listing.table.query("designation < 'synthetic-1-00060'")
    thinned = write_list(table[kept(table, "corner", 1e-6, 0)], tmp_path / "thinned.csv")
    flags = "--referee", stored.folder, "--resamples", 100
    found = json.loads(impactbench("stats", thinned, *flags, "--json", "--csv", "tables").out)
    assert 1 / 1.5 < found["against_referee"]["limit"] / 1e-6 < 1.5
    assert (tmp_path / "tables/referee_groups.csv").exists()

    status, out, _ = impactbench("report", thinned, *flags, "--out", "report")
    assert status == 0 and found["verdict"] in " ".join(out.split("\n\n")[0].split())
    assert (tmp_path / "report/figures/referee-shares.svg").exists()
    assert "years from the arc" in (tmp_path / "report/report.md").read_text()


@pytest.mark.validate
@pytest.mark.parametrize("scan", [POPULATION / "densified", REAL], ids=["synthetic", "real"])
def test_against_the_referee(scan):
    referee, trials = as_referee(scan), list(itertools.product(SHAPES, LIMITS, range(5)))
    estimates = [measured(referee, *trial) for trial in trials]
    covered, near = scores(estimates, [limit for _, limit, _ in trials], 1.5)
    assert covered >= 0.9 and near >= 0.9


@pytest.mark.validate
def test_a_real_list_alone_gives_its_limit_to_a_factor_of_3():
    table, trials = sources.read_impactors(REAL).table, list(itertools.product(SHAPES, LIMITS, range(5)))
    estimates = [stats.completeness(table[kept(table, *trial)], QUICK).effective for trial in trials]
    covered, near = scores(estimates, [limit for _, limit, _ in trials], 3)
    assert covered >= 0.9 and near >= 0.9


def test_a_real_list_that_is_whole_is_not_said_to_lack_impactors():
    assert "lacks" not in stats.analyse(sources.read_impactors(REAL), options=QUICK).verdict


@pytest.mark.validate
def test_what_other_solutions_are_said_to_cost_is_what_a_control_scan_lacks():
    found = analyse_against(sources.read_impactors(SENTRY_2016 / "control"), as_referee(REAL)).against_referee
    print(f"\nthe control lacks {found.lacking:.3f}; by its solutions, {found.lacking_by_solution:.3f}")
    assert found.lacking.interval[0] <= found.lacking_by_solution.value <= found.lacking.interval[1]

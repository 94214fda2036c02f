"""The verdict of a Monte Carlo count, on counts that are made up."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from impactbench.runs.audit.audit_file import AuditFile
from impactbench.runs.audit.auditing import judge_by_count
from impactbench.runs.audit.count_verdict import count_verdict
from impactbench.runs.audit.monte_carlo import Count

DAY = 70_000.0
CASES = {
    "nine impacts, and nothing listed": (0.0, 100_000, 0, 9, "disagrees"),
    "nine impacts where 0.1 are due": (1e-6, 100_000, 9, 0, "disagrees"),
    "none where 10 are due": (1e-4, 100_000, 0, 0, "disagrees"),
    "the right total, but a fifth on other days": (0.04, 30_000, 960, 240, "disagrees"),
    "none where 0.1 are due": (1e-6, 100_000, 0, 0, "too few to tell"),
    "none, and nothing listed": (0.0, 100_000, 0, 0, "too few to tell"),
    "three where three are due": (3e-5, 100_000, 3, 0, "too few to tell"),
    "34 where 20 are due": (6.5e-5, 300_000, 29, 5, "too few to tell"),
    "a hundred where they are due": (1e-3, 100_000, 104, 2, "agrees"),
    "a certain impact": (1.0, 10_000, 10_000, 0, "agrees"),
}


@pytest.mark.parametrize(("total", "orbits", "traced", "untraced", "verdict"), CASES.values(), ids=CASES)
def test_the_verdict(total, orbits, traced, untraced, verdict):
    impactors = [SimpleNamespace(mjd_utc=DAY, probability=total, v_inf_km_s=10.0)] if total else []
    dates = np.repeat([DAY, DAY + 365], [traced, untraced])
    scan = SimpleNamespace(impactors=impactors, probability=total)
    found = judge_by_count(scan, Count(0, orbits, dates, np.zeros(len(dates)), np.ones(len(dates))))
    assert (found.agrees, found.verdict) == (verdict != "disagrees", verdict)
    assert (f"{untraced} of them with no virtual impactor" in found.reason) == bool(untraced)


@pytest.mark.parametrize("expected", [0.1, 3, 30, 1000])
def test_a_right_scan_is_seldom_contradicted_and_one_wrong_by_twice_seldom_borne_out(expected):
    def share(truth, verdict):
        counts = np.random.default_rng(0).binomial(10**6, truth * expected / 10**6, 2000).tolist()
        return np.mean([count_verdict(expected / 10**6, 10**6, k, k)[0] == verdict for k in counts])

    assert share(1, "disagrees") < 0.005
    assert max(share(2, "agrees"), share(0.5, "agrees")) < 0.035


def test_an_audit_that_stored_no_verdict_gets_one():
    (entry,) = AuditFile.read(Path(__file__).parent / "audit_version_1").objects
    assert entry.monte_carlo.verdict == "agrees"

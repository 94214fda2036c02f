import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from impactbench.common import wording
from impactbench.reports.dates import fractional_date
from impactbench.stats import Estimate


@pytest.mark.parametrize("mjd, printed", [(69066.05, "2047-12-22.05"), (69066.998, "2047-12-23.00")])
def test_dates_are_printed_as_sentry_prints_them(mjd, printed):
    assert fractional_date(mjd) == printed


@settings(derandomize=True)
@given(st.floats(1e-30, 1))
def test_a_printed_probability_reads_back(value):
    assert float(wording.probability(value)) == pytest.approx(value, rel=0.05, abs=0)
    assert float(wording.exact_probability(value)) == pytest.approx(value, rel=0.005, abs=0)


def test_an_interval_of_no_width_is_not_shown_as_a_certainty():
    assert wording.with_interval(1.0, (1.0, 1.0)) == f"{Estimate(1.0, (1.0, 1.0)):.2f}" == "1.00"


def test_a_share_is_all_or_none_only_if_it_is():
    assert [wording.percent(share) for share in (0, 1e-5, 0.99999, 1)] == ["0%", "0.1%", "99.9%", "100%"]

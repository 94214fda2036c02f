"""Dates in UTC, as tables and sentences write them."""

import math

from ..monitor.orbits.timescales import datetime_of


def date(mjd: float) -> str:
    return datetime_of(mjd).date().isoformat()


def date_and_time(mjd: float) -> str:
    return f"{datetime_of(mjd):%Y-%m-%d %H:%M}"


def fractional_date(mjd: float) -> str:
    """`2047-12-22.05`, as Sentry prints it."""
    day, hundredths = divmod(math.floor(mjd * 100 + 0.5), 100)
    return f"{date(day)}.{hundredths:02d}"

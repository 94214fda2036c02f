"""Numbers, dates and outside text, as the report writes them."""

import math
import re
from collections.abc import Callable, Sequence

from ..monitor.orbits.timescales import datetime_of
from ..stats import Estimate

BLANK = "\N{EN DASH}"
ALPHA = "\N{GREEK SMALL LETTER ALPHA}"

Format = Callable[[float], str]


def printable(text: object) -> str:
    """One line without control characters, which would break an SVG file or a Markdown table."""
    return "".join(c if c.isprintable() else " " for c in str(text))


def probability(value: float, digits: int = 2) -> str:
    """`8.1e-6`, or `1e-7` where no more digits are needed; plain decimals from 0.01 up."""
    if value >= 0.01 or value <= 0:
        return f"{value:.{digits}g}"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{float(mantissa):g}e{int(exponent)}"


def exact_probability(value: float) -> str:
    """Three digits, all shown, so that a column of them lines up."""
    if value == 0:
        return "0"
    return f"{value:#.3g}" if value >= 0.01 else with_short_exponents(f"{value:.2e}")


def with_short_exponents(text: str) -> str:
    """A sentence of the statistics, with its `1e-06` written as the report writes it."""
    return re.sub(r"(?<=\de-)0", "", text)


def count(value: float) -> str:
    return f"{round(value):,}"


def rough_count(value: float) -> str:
    """Two digits: all that an extrapolated count deserves."""
    return count(float(f"{value:.2g}"))


def decimal(value: float) -> str:
    return f"{value:.2f}"


def ratio(value: float) -> str:
    return decimal(value) if 0.01 <= value < 1000 else f"{value:.2g}"


def percent(share: float) -> str:
    """To a tenth of a point, and never rounded up to all or down to none."""
    if share in (0, 1):
        return f"{share:.0%}"
    return f"{min(max(share, 0.001), 0.999):.1%}"


def date(mjd: float) -> str:
    return datetime_of(mjd).date().isoformat()


def fractional_date(mjd: float) -> str:
    """`2047-12-22.05`, as Sentry prints it."""
    day, hundredths = divmod(math.floor(mjd * 100 + 0.5), 100)
    return f"{date(day)}.{hundredths:02d}"


def estimated(estimate: Estimate, number: Format = decimal) -> str:
    """`0.66 (0.63 to 0.69)`, or a dash where there is no estimate."""
    if estimate.value is None:
        return BLANK
    if estimate.interval is None or estimate.interval[0] == estimate.interval[1]:
        return number(estimate.value)
    return f"{number(estimate.value)} ({number(estimate.interval[0])} to {number(estimate.interval[1])})"


def counted(number: int, noun: str, plural: str = "") -> str:
    """`1 object`, `2,066 objects`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(items: Sequence[str]) -> str:
    """`a, b and c`."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))

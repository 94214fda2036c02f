"""Numbers and outside text, as every message, table and figure writes them."""

from collections.abc import Callable, Sequence

BLANK = "\N{EN DASH}"
ALPHA = "\N{GREEK SMALL LETTER ALPHA}"

Format = Callable[[float], str]


def one_line(text: object) -> str:
    """One line without control characters, which would break an SVG file or a Markdown table."""
    return "".join(c if c.isprintable() else " " for c in str(text))


def probability(value: float, digits: int = 2, padded: bool = False) -> str:
    """`8.1e-6`, or `1e-7` where no more digits are needed; plain decimals from 0.01 up."""
    if value == 0:
        return "0"
    mantissa, _, exponent = format(value, f".{digits - 1}e" if value < 0.01 else f"#.{digits}g").partition(
        "e"
    )
    return (mantissa if padded else f"{float(mantissa):g}") + (exponent and f"e{int(exponent)}")


def exact_probability(value: float) -> str:
    """Three digits, all shown, so that a column of them lines up."""
    return probability(value, 3, padded=True)


def stated_probability(value: float) -> str:
    """A cut or a limit, with the digits that it was given."""
    return probability(value, 6)


def chance(value: float) -> str:
    """A probability for any reader: `1 in 120,000 (8.1e-6)`, or `45%`."""
    if value >= 0.1:
        return "over 99%" if value > 0.99 else f"{value:.0%}"
    return f"1 in {rough_count(1 / value)} ({probability(value)})"


def the(body: str) -> str:
    """`the Moon`, of a scan's `target`."""
    return f"the {body.title()}"


def place(latitude_deg: float, longitude_deg: float) -> str:
    """`21.08°N 30.56°E`."""
    north, east = "S" if latitude_deg < 0 else "N", "W" if longitude_deg < 0 else "E"
    return f"{abs(latitude_deg):.2f}°{north} {abs(longitude_deg):.2f}°{east}"


def count(value: float) -> str:
    return f"{round(value):,}"


def rough_count(value: float) -> str:
    """Two digits: all that an extrapolated count deserves."""
    return count(float(f"{value:.2g}"))


def decimal(value: float) -> str:
    return f"{value:.2f}"


def three_places(value: float) -> str:
    return f"{value:.3f}"


def ratio(value: float) -> str:
    """`1.07`. Far from 1 it is written as a count is, or a probability."""
    if value < 0.01:
        return probability(value)
    return decimal(value) if value < 1000 else rough_count(value)


def percent(share: float) -> str:
    """To a tenth of a point, and never rounded up to all or down to none."""
    if share in (0, 1):
        return f"{share:.0%}"
    return f"{min(max(share, 0.001), 0.999):.1%}"


def whole_percent(share: float) -> str:
    """For a share that is known to a few points. Near all or none it keeps a tenth."""
    return f"{share:.0%}" if 0.01 <= share <= 0.99 else percent(share)


def p_value(p: float, is_bound: bool) -> str:
    """`0.04`, or `< 0.001` where no resample lay as far out as the data."""
    return "< " * is_bound + f"{float(f'{p:.2g}'):.6f}".rstrip("0").rstrip(".")


def p_statement(p: float, is_bound: bool) -> str:
    """`p = 0.04`, or `p < 0.001`."""
    return f"p {'' if is_bound else '= '}{p_value(p, is_bound)}"


def with_interval(value: float, interval: tuple[float, float] | None, number: Format = decimal) -> str:
    """`0.66 (0.63 to 0.69)`. An interval of no width would claim a false certainty, and is left out."""
    if interval is None or interval[0] == interval[1]:
        return number(value)
    return f"{number(value)} ({number(interval[0])} to {number(interval[1])})"


def counted(number: int, noun: str, plural: str = "") -> str:
    """`1 object`, `2,066 objects`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(items: Sequence[str]) -> str:
    """`a, b and c`."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))

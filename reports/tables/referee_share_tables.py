"""The tables of one list's share of a referee's encounters."""

import math
from collections.abc import Iterator
from typing import Any

from ...common.wording import count, decimal, probability, whole_percent, with_interval
from ...stats import AgainstReferee
from ..document import Block, Column, Paragraph, Table, text_column
from .columns import spread_column

COUNTS = [
    Column("referee", "Referee's encounters", count),
    Column("found", "In the list", count),
    Column("by_chance", "By chance", lambda number: decimal(number).rstrip("0").rstrip(".")),
    spread_column("share", "Share beyond chance", whole_percent),
]
GROUP_UNITS = {"years_from_arc": "years from the arc", "v_inf_km_s": "km/s"}


def blocks(found: AgainstReferee, key: str = "") -> Iterator[Block]:
    """All that is said of one list. With a `key`, the tables are also written as CSV."""
    if found.bins.empty:
        return
    yield Table(
        "The referee's encounters in the list",
        f"Of the {count(found.encounters)} that reach {probability(found.min_probability)}, "
        f"{count(found.aligned)} are valued on the list's own solution, and any others on the referee's. "
        f"Under {probability(found.referee_completeness)} the referee has only the easier ones.",
        found.bins.iloc[::-1],
        [text_column(_range, "Probability"), *COUNTS],
        key and f"referee-shares-{key}",
    )
    yield Table(
        "Which encounters it lacks",
        f"Counts and shares are from {probability(found.min_probability)} up. Late encounters tend to be "
        "less probable; the limit allows for that.",
        found.groups,
        [text_column(_group, "Encounters"), *COUNTS, spread_column("limit", "90% down to", _limit)],
        key and f"referee-groups-{key}",
    )
    yield Paragraph(by_solution(found), lead="Other solutions.")


def by_solution(found: AgainstReferee) -> str:
    """What part of the gap different orbit solutions alone would make."""
    gap, alone = found.lacking, found.lacking_by_solution
    if gap.value is None or alone.value is None:
        return f"What they add to the gap is not known ({alone.reason or gap.reason})."
    part = f", or {whole_percent(min(alone.value / gap.value, 1))} of the gap" if gap.value else ""
    return (
        f"On the aligned objects the list lacks {with_interval(gap.value, gap.interval, whole_percent)} of "
        f"the encounters that reach {probability(found.min_probability)} on the referee's solution. On the "
        f"list's solution {with_interval(alone.value, alone.interval, whole_percent)} sink under the floor "
        f"of a search like the referee's{part}. That is rough: a search finds some of those all the same, "
        "and another solution changes more than the shift along the line that is counted here."
    )


def _limit(value: float) -> str:
    return probability(value) if value < 1 else "none"


def _range(row: dict[str, Any]) -> str:
    return f"{probability(row['low'])} to {probability(row['high'])}"


def _group(row: dict[str, Any]) -> str:
    span = f"over {row['low']:g}" if row["high"] == math.inf else f"{row['low']:g} to {row['high']:g}"
    return f"{span} {GROUP_UNITS[row['by']]}"

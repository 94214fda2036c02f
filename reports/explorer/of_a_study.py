"""The catalogue of a report: its lists and referee, with each disagreement's reason and verdict."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from ...common.wording import probability
from ...compare import Reason, Ruling
from ...compare.referee import STATE_COLUMNS
from ...sources.lists.impactor_list import ImpactorList
from ..figures.canvas import INK, Pen
from ..subjects import Pair, Study
from ..tables.referee_tables import with_names
from .catalogue import System, catalogue

MISSED_BY_BOTH = "missed by both"
VERDICTS: dict[str, str] = {
    Ruling.MISSED: "The referee has it, and on the other list's solution it is above that list's limit.",
    MISSED_BY_BOTH: "Only the referee has it, so no second system confirms the probability.",
    Ruling.OTHER_SOLUTION: "The referee has it, but on the other list's solution it is too small to be owed.",
    Ruling.SPLIT: "The other list has the encounter, in other rows.",
    Ruling.NOT_CONFIRMED: "The referee searched there and has no such VI. That is no proof that it is false.",
    Ruling.NOT_REFEREED: "The referee abstains, and says why.",
}
REASONS: dict[str, str] = {
    Reason.UNEXPLAINED: "The two lists alone give no reason why the other lacks it.",
    Reason.OBJECT_ABSENT: "The other list does not name the object, or has no answer for it.",
    Reason.OUTSIDE_SPAN: "The other list does not cover the date.",
    Reason.SPLIT: VERDICTS[Ruling.SPLIT],
    Reason.OTHER_ARC: "The lists used different observations.",
    Reason.UNDER_LIMIT: "It is less probable than what the other list promises to hold.",
    Reason.OTHER_SOLUTION: "It falls under that limit once it is put on the other's orbit solution.",
}


def catalogue_of(study: Study) -> dict[str, Any]:
    ends = [(pair.a.number - 1, pair.b.number - 1) for pair in study.pairs]
    systems = [
        System(subject.label, subject.listing, subject.pen, [a + b - k for a, b in ends if k in (a, b)])
        for k, subject in enumerate(study.subjects)
    ]
    judge = next((k for k, subject in enumerate(study.subjects) if subject.is_referee), len(systems))
    if judge < len(systems):
        systems[judge] = replace(systems[judge], is_referee=True)
    elif study.referee:
        systems.append(System("Referee", study.referee.listing, Pen(INK, "+", "-"), is_referee=True))
    notes = [rows for pair in study.pairs for rows in _notes(pair, judge)]
    lines = [rows for pair in study.pairs for rows in _lines(pair, judge)]
    meanings = {"verdict": VERDICTS, "reason": REASONS}
    return catalogue(systems, notes, lines, meanings, study.objects, witnesses=_witnesses(study, notes))


def from_the_placed_list(
    lines: pd.DataFrame, a: tuple[int, ImpactorList], b: tuple[int, ImpactorList]
) -> pd.DataFrame:
    """The alignments of B on A, turned round if B gives more places: they were then found on its line."""
    if a[1].table["sigma"].count() >= b[1].table["sigma"].count():
        return lines.assign(base=a[0], other=b[0])
    return lines.assign(base=b[0], other=a[0], shift=lines["nominal_sigma"], scale=1 / lines["scale"])


def _notes(pair: Pair, judge: int) -> Iterator[pd.DataFrame]:
    rows, a, b = pair.comparison.unmatched, pair.a.number - 1, pair.b.number - 1
    holder = rows["list"].map({"A": a, "B": b})
    rows = rows.assign(system=holder, other=a + b - holder, gap_d=rows["gap_d"].round(2))
    if not (refereeing := pair.comparison.refereeing):
        yield rows
        return
    yield rows.assign(evidence=with_names(rows["evidence"], pair.a.name, pair.b.name))

    # An encounter's note goes to its likeliest VI, which gave it its date.
    likeliest = refereeing.impactors.groupby(["designation", "mjd_utc"])["probability"].max()
    both = refereeing.both_miss.drop(columns="probability").join(likeliest, on=["designation", "mjd_utc"])
    evidence = [
        f"the encounter has {probability(row['probability_on_a'])} on {pair.a.name}'s solution, and "
        f"{probability(row['probability_on_b'])} on {pair.b.name}'s"
        + ("" if row["aligned_a"] and row["aligned_b"] else "; roughly, as not both could be aligned")
        for row in both.to_dict("records")
    ]
    yield both.assign(system=judge, verdict=MISSED_BY_BOTH, evidence=evidence)


def _lines(pair: Pair, judge: int) -> Iterator[pd.DataFrame]:
    a, b = ((subject.number - 1, subject.listing) for subject in (pair.a, pair.b))
    yield from_the_placed_list(pair.comparison.alignments, a, b)
    if refereeing := pair.comparison.refereeing:
        lines = refereeing.alignments.loc[lambda rows: rows["aligned"]]
        yield lines.assign(base=judge, other=lines["list"].map({"A": a[0], "B": b[0]}))


def _witnesses(study: Study, notes: list[pd.DataFrame]) -> dict[int, dict[str, float]]:
    """By its number, the orbit behind each miss, so that the list's keepers can propagate it themselves."""
    judged = [rows for rows in notes if "verdict" in rows]
    if not (study.referee and judged):
        return {}
    misses = (rows.loc[rows["verdict"].isin([Ruling.MISSED, MISSED_BY_BOTH]), "witness"] for rows in judged)
    cited = sorted({int(number) for numbers in misses for number in numbers.dropna()})
    states = study.referee.witnesses().iloc[[number - 1 for number in cited]]
    return dict(zip(cited, states[STATE_COLUMNS].to_dict("records"), strict=True))

"""The referee's verdicts, as sentences and tables. `a` and `b` are the names of the two lists."""

import re
from collections.abc import Iterator

import pandas as pd

from ...common.wording import count, counted, exact_probability, percent, probability
from ...compare import Comparison, Refereeing, Ruling, count_verdicts
from ..dates import date
from ..document import Column, Paragraph, Table, prose_column, text_column
from .columns import DATE, OBJECT, PROBABILITY, yes_or_no

LEVELS = (1e-7, 3e-7, 1e-6)  # the paper's goal, the limit that JPL states, and well above both
CAVEAT = (
    "A system may compute VIs that it does not publish, and a copy of a list may be incomplete. "
    "'Not confirmed' is no proof that a row is false."
)
WITNESS = Column(lambda row: None if pd.isna(row["witness"]) else row["witness"], "Witness")


def finding(comparison: Comparison, refereeing: Refereeing, a: str, b: str, lead: str) -> Paragraph:
    """Who is right, in a few sentences."""
    said = list(_sentences(comparison, refereeing, a, b)) if refereeing.designations else []
    return Paragraph(" ".join([*said, *(_named(text, a, b) for text in refereeing.cautions)]), lead)


def _sentences(comparison: Comparison, refereeing: Refereeing, a: str, b: str) -> Iterator[str]:
    level, counts = probability(LEVELS[0]), count_verdicts(comparison, LEVELS[0]).sum(axis=1)
    scanned = f"On the {counted(len(refereeing.designations), 'shared object')} that the referee scanned"
    if counts.sum():
        tally = ", ".join(f"{number:,} {verdict}" for verdict, number in counts.items() if number)
        yield f"{scanned}, {counted(counts.sum(), 'VI')} of {level} or more lack a partner: {tally}."
    else:
        yield f"{scanned}, no VI of {level} or more lacks a partner."
    if refereeing.confirmed is not None and refereeing.confirmed_by_chance is not None:
        yield (
            f"Of the {refereeing.rows_tested:,} whose encounter the other list lacks, the referee has "
            f"{percent(refereeing.confirmed)}; by chance it would have "
            f"{percent(refereeing.confirmed_by_chance)}."
        )
    missed = comparison.unmatched.loc[lambda rows: rows["verdict"] == Ruling.MISSED]
    missed = missed[missed["probability"] >= LEVELS[0]]
    for holder, name, aligned in ("B", a, "aligned_a"), ("A", b, "aligned_b"):
        if len(rows := missed[missed["list"] == holder]):
            worst = rows.loc[rows["probability"].idxmax()]
            objects, rough = counted(rows["designation"].nunique(), "object"), (~rows[aligned]).sum()
            doubt = f" ({rough:,} where it could not be aligned, which are less sure)" if rough else ""
            yield (
                f"{name} misses {counted(len(rows), 'VI')} of {objects}{doubt}; "
                f"the largest is {_encounter(worst)}."
            )
    if len(rows := refereeing.both_miss):
        yield f"Both miss {counted(len(rows), 'encounter')}; the largest is {_encounter(rows.iloc[0])}."


def verdicts(comparison: Comparison, a: str, b: str) -> Table:
    columns, counts = [text_column("verdict", "Verdict")], {}
    for side, name in ("A", a), ("B", b):
        for level in LEVELS:
            counts[f"{side} {level}"] = count_verdicts(comparison, level)[side]
            columns.append(Column(f"{side} {level}", f"Only in {name}, from {probability(level)}", count))
    return Table(
        "Verdicts",
        f"On the shared objects that the referee scanned. A VI that is 'missed' is missed by the other list. "
        f"{CAVEAT}",
        pd.DataFrame(counts).reset_index(names="verdict"),
        columns,
    )


def evidence(comparison: Comparison, a: str, b: str, name: str = "") -> Table:
    """The disagreements, by verdict and then the largest first."""
    ranks = comparison.unmatched["verdict"].map({str(verdict): k for k, verdict in enumerate(Ruling)})
    rows = comparison.unmatched.assign(rank=ranks).sort_values(
        ["rank", "probability"], ascending=[True, False], kind="stable"
    )
    return Table(
        "Disagreements, with the referee's evidence",
        "The missed first. A witness is that row of the referee's witnesses.csv: an orbit that hits.",
        rows.drop(columns="rank").assign(
            list=rows["list"].map({"A": a, "B": b}), evidence=with_names(rows["evidence"], a, b)
        ),
        [
            *(OBJECT, DATE, PROBABILITY),
            text_column("list", "Only in"),
            text_column("verdict", "Verdict"),
            WITNESS,
            prose_column("evidence", "Evidence"),
        ],
        name,
    )


def both_miss(refereeing: Refereeing, a: str, b: str, name: str = "") -> Table:
    columns = [OBJECT, DATE, PROBABILITY]
    for side, label in ("a", a), ("b", b):
        columns.append(Column(f"probability_on_{side}", f"On {label}'s solution", exact_probability))
        columns.append(text_column(f"aligned_{side}", "Aligned", yes_or_no))
    return Table(
        "Encounters that both lists miss",
        "Only the referee has them, so no second system confirms the probability.",
        refereeing.both_miss,
        [*columns, WITNESS],
        name,
    )


def _encounter(row: pd.Series) -> str:
    return f"{row['designation']} on {date(row['mjd_utc'])}, at {probability(row['probability'])}"


def with_names(evidence: pd.Series, a: str, b: str) -> pd.Series:
    """A column of evidence, with the lists' names for A and B."""
    return evidence.map({text: _named(text, a, b) for text in evidence.unique()})


def _named(text: str, a: str, b: str) -> str:
    """The library's wording, which holds no outside text, with the lists' names for A and B."""
    return re.sub(r"\b[AB]\b", lambda letter: a if letter[0] == "A" else b, text)

"""Which objects two lists hold on shifted solutions, and which one of them lacks altogether."""

from collections.abc import Iterator

from ...common.wording import count, counted, decimal, percent, probability
from ...compare import Comparison
from ...compare.alignment import BY_PLACES
from ..document import Column, Table, text_column
from .columns import OBJECT, PROBABILITY

NOTABLE_SIGMAS = 0.5  # a shift that doubles a probability at 1.4 sigma


def sentences(comparison: Comparison, a: str, b: str) -> Iterator[str]:
    """What the alignments explain, and the likeliest object that a list lacks."""
    lines = comparison.alignments
    apart = lines["nominal_sigma"].abs()
    if len(lines) > 1:
        yield (
            f"On {counted(len(lines), 'object')} the lists hold the same VIs, and their orbit solutions lie "
            f"{apart.median():.2f} sigma apart at the median."
        )
    # A line that was fitted to the probabilities would agree with them whatever the truth.
    placed = lines[lines["method"] == BY_PLACES]
    identified, as_listed, aligned = placed[["identified", "agree_as_listed", "agree_aligned"]].sum()
    if identified:
        yield (
            f"Of the {counted(identified, 'VI')} identified by their places, "
            f"{percent(as_listed / identified)} agree within 25% as listed, and "
            f"{percent(aligned / identified)} on one solution."
        )
    if len(notable := lines[(apart >= NOTABLE_SIGMAS) | (len(lines) == 1)]):
        line = notable.iloc[0]
        yield (
            f"For {line['designation']}, {counted(line['identified'], 'VI')} are the same; {b}'s orbit lies "
            f"{abs(line['nominal_sigma']):.1f} sigma along {a}'s line."
        )
    if len(comparison.absent):
        first = comparison.absent.iloc[0]
        own, other = (b, a) if first["absent_from"] == "A" else (a, b)
        yield (
            f"The likeliest object that a list lacks altogether is {first['designation']}: "
            f"{probability(first['probability'])} in {own}, and not in {other}."
        )


def alignments(comparison: Comparison, a: str, b: str, name: str = "") -> Table:
    return Table(
        "The same VIs on shifted solutions",
        f"Sigma in {b} is shift + scale times sigma in {a}; the likeliest object first. A line found "
        "from the probabilities makes them agree; one found from the places is tested by them.",
        comparison.alignments,
        [
            OBJECT,
            Column("nominal_sigma", f"{b}'s orbit on {a}'s line", "{:+.2f}".format),
            Column("shift", "Shift", "{:+.2f}".format),
            Column("scale", "Scale", decimal),
            text_column("method", "Found from"),
            Column("identified", "Same VIs", count),
            Column("agree_as_listed", "Within 25% as listed", count),
            Column("agree_aligned", "On one solution", count),
        ],
        name,
    )


def absent(comparison: Comparison, a: str, b: str, name: str = "") -> Table:
    rows = comparison.absent
    columns = [OBJECT, text_column("absent_from", "Absent from"), text_column("status", "There")]
    columns += [Column("impactors", "VIs in the other", count), PROBABILITY]
    if comparison.refereeing:
        columns.append(Column("probability_referee", "At the referee", PROBABILITY.write))
    return Table(
        "Objects that a list lacks",
        "The likeliest first. The list may have ruled the object out, or this copy of it may be incomplete.",
        rows.assign(absent_from=rows["absent_from"].map({"A": a, "B": b})),
        columns,
        name,
    )

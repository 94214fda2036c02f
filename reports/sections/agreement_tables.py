"""The tables of a comparison."""

from collections.abc import Callable, Iterator
from typing import Any

from .. import wording
from ..document import Column, Table, text_column
from ..subjects import Pair
from ..wording import count, estimated, exact_probability, fractional_date, percent, rough_count

MOST_OBJECTS = 3000  # a whole risk list
LEVEL = Column("level", "Probability at least", lambda level: wording.probability(level) if level else "any")
OBJECT = text_column("designation", "Object")


def by_probability(pair: Pair) -> Iterator[Table]:
    """Matched shares, agreement, capture-recapture and the test of the histograms, a row to a probability."""
    comparison, a, b = pair.comparison, pair.a.name, pair.b.name
    matches = zip(comparison.a_in_b, comparison.b_in_a, comparison.agreement, strict=True)
    yield Table.of(
        "Matches",
        f"Ratios are {b} over {a}, for the encounters that both list.",
        [
            LEVEL,
            Column("impactors_a", f"VIs in {a}", count),
            Column("matched_a", "Matched", count),
            Column("single_a", "One to one", count),
            Column("impactors_b", f"VIs in {b}", count),
            Column("matched_b", "Matched", count),
            Column("single_b", "One to one", count),
            Column("ratio", "Median ratio", wording.ratio),
            Column("within", "Within a factor of 2", percent),
        ],
        (
            (
                *(in_b.min_probability, in_b.impactors, in_b.matched, in_b.one_to_one),
                *(in_a.impactors, in_a.matched, in_a.one_to_one, close.median_ratio, close.within_factor_2),
            )
            for in_b, in_a, close in matches
        ),
    )
    yield Table.of(
        "Completeness by capture and recapture",
        f"Assumed: {comparison.recapture_assumption}",
        [
            LEVEL,
            *_both(pair, "completeness", "Completeness of", lambda share: estimated(share, percent)),
            *_both(pair, "missing", "Encounters missing from", lambda found: estimated(found, rough_count)),
        ],
        (
            (row.min_probability, row.completeness_a, row.completeness_b, row.missing_a, row.missing_b)
            for row in comparison.recapture
            if not (row.completeness_a.reason and row.completeness_b.reason)
        ),
    )
    yield Table.of(
        "Whether the histograms differ",
        "A Kolmogorov-Smirnov test of their shapes, in which whole objects change sides. A small p says "
        "that they do.",
        [
            LEVEL,
            Column("ratio", f"VIs in {b} over {a}", estimated),
            Column("distance", "Distance", "{:.3f}".format),
            Column("p", "p", "{:.3f}".format),
        ],
        (
            (test.min_probability, test.count_ratio, test.ks_distance, test.p_value)
            for test in comparison.histogram_tests
            if not test.reason
        ),
    )


def encounters(pair: Pair) -> Table:
    rows = pair.comparison.encounters
    likeliest = (
        rows[["probability_a", "probability_b"]].max(axis=1).sort_values(ascending=False, kind="stable")
    )
    return Table(
        "Encounters",
        "The likeliest first. Dates are UTC.",
        rows.loc[likeliest.index],
        [
            OBJECT,
            *_both(pair, "mjd_utc", "Date in", fractional_date, "text"),
            *_both(pair, "probability", "Probability in", exact_probability),
            Column("ratio", "Ratio", wording.ratio),
        ],
        name=f"encounters-{pair.key}",
        most_rows=200,
    )


def disagreements(pair: Pair) -> Table:
    unmatched = pair.comparison.unmatched
    return Table(
        "Disagreements",
        "Each VI without a one-to-one partner and its likeliest reason, the largest unexplained first. "
        "A small gap suggests one encounter that the two lists date differently.",
        unmatched.assign(list=unmatched["list"].map({"A": pair.a.name, "B": pair.b.name})),
        [
            OBJECT,
            text_column("mjd_utc", "Date (UTC)", fractional_date),
            Column("probability", "Probability", exact_probability),
            text_column("list", "Listed by"),
            text_column("reason", "Reason"),
            Column("gap_d", "Days to the other's nearest VI", "{:,.1f}".format),
        ],
        name=f"disagreements-{pair.key}",
    )


def objects(pair: Pair) -> Table:
    rows = pair.comparison.objects
    # A list that does not name an object says nothing of it, which is not the same as zero.
    totals = {
        f"{key}_{side}": rows[f"{key}_{side}"].where(rows["shared"] | (rows[f"impactors_{side}"] > 0))
        for key in ("impactors", "probability")
        for side in "ab"
    }
    return Table(
        "Objects",
        "Each object's totals, the likeliest to hit first. A shared object's are those inside the common "
        "span.",
        rows.assign(**totals),
        [
            OBJECT,
            text_column("shared", "In both", lambda shared: "yes" if shared else "no"),
            *_both(pair, "impactors", "VIs in", count),
            *_both(pair, "probability", "Probability in", exact_probability),
            Column("ratio", "Ratio", wording.ratio),
        ],
        name=f"objects-{pair.key}",
        most_rows=MOST_OBJECTS,
    )


def _both(
    pair: Pair, key: str, heading: str, write: Callable[[Any], str], kind: str = "number"
) -> list[Column]:
    sides = (("a", pair.a), ("b", pair.b))
    return [Column(f"{key}_{letter}", f"{heading} {side.name}", write, kind) for letter, side in sides]

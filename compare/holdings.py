"""One list held against the referee: which of the referee's encounters it has, and on what solution."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..monitor.constants import YEAR_D
from ..monitor.orbits.timescales import mjd_of
from ..sources.lists.impactor_list import ImpactorList, ObjectTable
from ..stats import Options, Statistics, analyse
from .alignment import Alignment, align
from .matching import UNPAIRED, gap_to_nearest, number_encounters, within
from .referee import AnyReferee, Referee, as_referee
from .sides import ARC_TOLERANCE_D, Side, sides
from .windows import Windows, moved_by_a_year

SIGMAS_SEARCHED = 5.0  # by CLOMON-2, by its descendants and by us
# The referee finds nearly every VI of this many times its limit, even from a somewhat different solution.
SURELY_FOUND = 10.0
MANY_IMPACTORS = 10  # and a fifth or more of the smallest, so some of these
# Without an alignment, a probability on the list's solution is known to about this factor.
MARGIN_UNALIGNED = 2.0


@dataclass(frozen=True, eq=False)
class Standing:
    """How one list stands to the referee.

    `impactors` are the referee's rows as `Alignment` has them, with `expected`, the probability on the list's
    solution; `owed`, whether the list promises such a VI; `met`, whether it has the encounter; and
    `refereed`, whether it can be held to anything there. `lines` are that alignment's.
    """

    name: str
    side: Side
    lines: pd.DataFrame
    impactors: pd.DataFrame
    other_arc: pd.Index  # the objects that the list computed from other observations
    unrelated: pd.Index  # those without an arc to go by, that have no VI in common with the referee
    arc_unknown: pd.Index


def standing(side: Side, referee: Side, windows: Windows, name: str = "") -> Standing:
    """Put the referee's virtual impactors on a list's solutions, and see where it must abstain."""
    alignment = align(referee.table, side.table, windows, rough=True)
    rows, shared = alignment.impactors, referee.objects.intersection(side.objects)

    differ = side.arcs_differ(referee)
    other_arc = differ.index[differ].union(_observed_after(referee, side)).intersection(shared)
    arc_unknown = shared.difference(differ.index).difference(other_arc)
    unrelated = _unrelated(side, referee, alignment).intersection(arc_unknown)

    # A rough line may excuse a list, but never adds to what is asked of it.
    expected = rows["probability_on_other"].where(
        rows["aligned"], rows[["probability", "probability_on_other"]].min(axis=1)
    )
    enough = expected >= side.limit * np.where(rows["aligned"], 1.0, MARGIN_UNALIGNED)
    rows = rows.assign(
        expected=expected,
        owed=enough & ~(rows["sigma_on_other"].abs() > SIGMAS_SEARCHED),
        met=within(gap_to_nearest(rows, side.table), windows.same_encounter(rows)),
        refereed=side.searched(rows) & ~rows["designation"].isin(other_arc.union(unrelated)),
    )
    return Standing(name, side, alignment.lines, rows, other_arc, unrelated, arc_unknown)


def holdings(listing: ImpactorList | pd.DataFrame, referee: AnyReferee) -> pd.DataFrame:
    """A row to each of the referee's encounters on which the list can be refereed.

    `designation`, `mjd_utc` and `v_inf_km_s` (of its likeliest VI), `impactors`, `probability` (summed),
    `probability_on_list` (on the list's solution; NaN unless `aligned`), `held`, `by_chance` (how often the
    list's rows that match nothing hold it, moved a year each way: 0, 0.5 or 1), `years_from_arc`, `parts`
    (each VI's share of the probability), and `sole` (the list would not name the object without it).
    """
    side, judge = sides(listing, as_referee(referee).listing)
    windows = Windows.of(judge.table, side.table)
    rows = standing(side, judge, windows).impactors
    # A row that its own encounter has claimed is not free to match another by chance.
    free = side.table[~within(gap_to_nearest(side.table, rows), windows.same_impactor(side.table))]
    rows = rows[rows["refereed"]]
    held, earlier, later = (
        within(gap_to_nearest(rows, listed), windows.same_impactor(rows))
        for listed in (side.table, *moved_by_a_year(free))
    )
    value = rows["probability_on_other"].where(rows["aligned"], rows["probability"])
    found = (
        by_encounter(rows.assign(held=held, earlier=earlier, later=later, value=value), windows)
        .agg(
            **{name: (name, "first") for name in ("designation", "mjd_utc", "v_inf_km_s", "aligned")},
            impactors=("probability", "size"),
            probability=("probability", "sum"),
            probability_on_list=("probability_on_other", "sum"),
            parts=("value", tuple),
            **{name: (name, "any") for name in ("held", "earlier", "later")},
        )
        .reset_index(drop=True)
    )
    mid_arc_mjd = judge.facts["mid_arc_mjd"].reindex(found["designation"]).to_numpy(float)
    listed = by_encounter(side.table, windows)["designation"].first().value_counts()
    names_every_object = side.listing.span_mjd_utc is not None  # as only a scan does
    return found.assign(
        parts=[tuple(part / (sum(own) or 1) for part in own) for own in found["parts"]],
        sole=found["held"] & (found["designation"].map(listed) == 1) & (not names_every_object),
        probability_on_list=found["probability_on_list"].where(found["aligned"]),
        by_chance=np.mean([found["earlier"], found["later"]], axis=0),
        years_from_arc=(found["mjd_utc"] - mid_arc_mjd) / YEAR_D,
    ).drop(columns=["earlier", "later"])


def analyse_against(
    listing: ImpactorList,
    referee: Referee | None,
    objects: ObjectTable | None = None,
    options: Options | None = None,
) -> Statistics:
    """A list's statistics, with its share of the referee's encounters if there is a referee."""
    if referee is None:
        return analyse(listing, objects, options)
    table, limit = holdings(listing, referee), referee.listing.completeness
    return analyse(listing, objects, options, holdings=table, referee_completeness=limit)


def by_encounter(rows: pd.DataFrame, windows: Windows) -> "pd.api.typing.DataFrameGroupBy":
    """One list's rows grouped by encounter, the likeliest first in each."""
    numbers, _ = number_encounters(rows, rows[:0], windows.same_encounter(rows))
    ranked = rows.assign(encounter=numbers).sort_values("probability", ascending=False, kind="stable")
    return ranked.groupby("encounter")


def _unrelated(side: Side, referee: Side, alignment: Alignment) -> pd.Index:
    """The objects of which the list has much, and the referee none of it. They may have other orbits."""
    theirs = side.table[referee.searched(side.table)].groupby("designation")["probability"]
    much = (theirs.sum() >= SURELY_FOUND * referee.limit) | (theirs.size() >= MANY_IMPACTORS)
    identified = alignment.impactors.loc[alignment.impactors["partner"] != UNPAIRED, "designation"]
    return much.index[much].difference(alignment.lines.index).difference(identified.unique())


def _observed_after(referee: Side, side: Side) -> pd.Index:
    """The objects whose arc, at the referee, ends after the list was published."""
    published = mjd_of(side.listing.date) if side.listing.date and not side.listing.span_mjd_utc else np.inf
    return referee.facts.index[referee.facts["last_obs_mjd_utc"] > published + ARC_TOLERANCE_D]

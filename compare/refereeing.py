"""A comparison with the referee's verdicts, and the tables of their evidence."""

import dataclasses

import numpy as np
import pandas as pd

from ..common.wording import counted, listed
from ..stats.options import PAPER_COMPLETENESS
from .aligned_lists import nominal_sigma
from .comparison_results import Comparison, Refereeing, Ruling
from .comparison_tables import dates_of, unmatched_table
from .holdings import Standing, by_encounter, standing
from .matching import UNPAIRED, rows_near
from .referee import Referee
from .sides import Side
from .verdicts import confirming, rule
from .windows import Windows, moved_by_a_year

ON_LISTS = ["probability_on_a", "probability_on_b", "aligned_a", "aligned_b"]
# The columns that `unmatched` takes from the referee's impactor, and their names there.
CITED = {"mjd_utc": "mjd_utc_referee", "sigma": "sigma_referee", "probability": "probability_referee"}
EVIDENCE = ["verdict", "evidence", *CITED.values(), *ON_LISTS, "witness"]


def refereed(
    found: Comparison,
    encounters: pd.DataFrame,
    marked: tuple[pd.DataFrame, pd.DataFrame],
    sides: tuple[Side, ...],
    scan: Referee,
) -> Comparison:
    """Add the referee's word. `encounters` is indexed by the `encounter` of each list's `marked` rows."""
    side_a, side_b, judge = sides
    windows = Windows.of(judge.table, side_a.table, side_b.table)
    a, b = standing(side_a, judge, windows, "A"), standing(side_b, judge, windows, "B")
    impactors = _impactor_table(judge, a, b, scan)
    designations = judge.objects.intersection(side_a.objects).intersection(side_b.objects)

    ruled, trials = [], []
    for rows, own, other in (marked[0], a, b), (marked[1], b, a):
        rows = rows[rows["partner"] == UNPAIRED]
        rulings = rule(rows, own, other, judge, scan, windows)
        cited = impactors.reindex(rulings["cited"]).set_index(rows.index)[[*CITED, *ON_LISTS, "witness"]]
        cited = cited.astype({"aligned_a": "boolean", "aligned_b": "boolean"})
        ruled.append(rows.join(rulings).join(cited.rename(columns=CITED)))
        trials.append(_confirmations(ruled[-1][rows["counted"]], own, other, windows))
    confirmed, *by_chance = np.concatenate(trials, axis=1)

    totals = judge.table.groupby("designation")["probability"].sum().reindex(judge.objects, fill_value=0.0)
    return dataclasses.replace(
        found,
        unmatched=unmatched_table(ruled[0], ruled[1], EVIDENCE),
        encounters=_with_referee(encounters, marked, a, b, judge, windows),
        objects=_with_totals(found.objects, totals),
        absent=_with_totals(found.absent, totals),
        refereeing=Refereeing(
            designations=tuple(designations),
            rows_tested=len(confirmed),
            confirmed=float(confirmed.mean()) if len(confirmed) else None,
            confirmed_by_chance=float(np.mean(by_chance)) if len(confirmed) else None,
            cautions=_cautions(designations, judge, a, b),
            alignments=pd.concat([_line_table(a), _line_table(b)], ignore_index=True),
            impactors=impactors,
            both_miss=_both_miss(impactors, a, b, windows),
        ),
    )


def _confirmations(rows: pd.DataFrame, own: Standing, other: Standing, windows: Windows) -> np.ndarray:
    """Whether the referee confirms each disputed row: as it is, a year earlier, and a year later."""
    disputed = rows["verdict"].isin([Ruling.MISSED, Ruling.OTHER_SOLUTION, Ruling.NOT_CONFIRMED])
    rows = rows[disputed & (rows["probability"] >= PAPER_COMPLETENESS)]
    return np.array(
        [confirming(dated, own, other, windows) != UNPAIRED for dated in (rows, *moved_by_a_year(rows))]
    )


def _impactor_table(judge: Side, a: Standing, b: Standing, scan: Referee) -> pd.DataFrame:
    rows = judge.table
    table = rows[["designation", "mjd_utc", "probability", "sigma", "v_inf_km_s"]].copy()
    table.insert(1, "date_utc", dates_of(rows["mjd_utc"]))
    for held in a, b:
        side, moved = held.name.lower(), held.impactors
        named = rows["designation"].isin(held.side.objects)
        same = held.side.table.reindex(moved["partner"]).set_index(rows.index)
        table[f"aligned_{side}"] = moved["aligned"]
        table[f"sigma_on_{side}"] = moved["sigma_on_other"].where(moved["aligned"])
        table[f"probability_on_{side}"] = (
            moved["probability_on_other"].where(moved["aligned"], moved["expected"]).where(named)
        )
        table[[f"mjd_utc_{side}", f"probability_{side}"]] = same[["mjd_utc", "probability"]]
    states = scan.witnesses().iloc[rows["row"]].set_index(rows.index)
    table["witness"] = (rows["row"] + 1).astype("Int64").where(states.notna().all(axis=1))
    return table.join(states)


def _line_table(held: Standing) -> pd.DataFrame:
    lines = held.lines.assign(nominal_sigma=nominal_sigma(held.lines)).reset_index()
    lines.insert(0, "list", held.name)
    return lines


def _both_miss(impactors: pd.DataFrame, a: Standing, b: Standing, windows: Windows) -> pd.DataFrame:
    """The encounters that neither list has, with a VI above the limit on each list's solution."""
    owed = {held.name: held.impactors["refereed"] & held.impactors["owed"] for held in (a, b)}
    rows = impactors.assign(met=a.impactors["met"] | b.impactors["met"], **owed)
    found = by_encounter(rows, windows).agg(
        **{name: (name, "first") for name in ("designation", "date_utc", "mjd_utc", "sigma")},
        impactors=("probability", "size"),
        **{name: (name, "sum") for name in ("probability", "probability_on_a", "probability_on_b")},
        **{name: (name, "first") for name in ("aligned_a", "aligned_b", "witness")},
        **{name: (name, "any") for name in ("met", "A", "B")},
    )
    found = found[~found["met"] & found["A"] & found["B"]].drop(columns=["met", "A", "B"])
    return found.sort_values("probability", ascending=False, kind="stable", ignore_index=True)


def _with_referee(
    encounters: pd.DataFrame,
    marked: tuple[pd.DataFrame, pd.DataFrame],
    a: Standing,
    b: Standing,
    judge: Side,
    windows: Windows,
) -> pd.DataFrame:
    """The lists' encounters with the referee's probability, and a row for each that only the referee has."""
    published, rows = pd.concat(marked, ignore_index=True), judge.table
    vi, near = rows_near(rows, published, windows.same_encounter(rows))
    farthest_first = np.argsort(
        -np.abs(rows["mjd_utc"].to_numpy()[vi] - published["mjd_utc"].to_numpy()[near])
    )
    joined = np.full(len(rows), UNPAIRED)
    joined[vi[farthest_first]] = published["encounter"].to_numpy()[near[farthest_first]]

    summary = {"mjd_utc_referee": ("mjd_utc", "first"), "probability_referee": ("probability", "sum")}
    ranked = rows.assign(encounter=joined).sort_values("probability", ascending=False, kind="stable")
    both = encounters.join(ranked.groupby("encounter").agg(**summary))
    dated = both.assign(mjd_utc=both["mjd_utc_a"].fillna(both["mjd_utc_b"]))
    both.loc[judge.searched(dated) & both["probability_referee"].isna(), "probability_referee"] = 0.0

    alone = rows[(joined == UNPAIRED) & a.side.searched(rows) & b.side.searched(rows)]
    own = by_encounter(alone, windows).agg(designation=("designation", "first"), **summary)
    own = own.assign(impactors_a=0, impactors_b=0, mjd_utc=own["mjd_utc_referee"])
    table = pd.concat([both.assign(mjd_utc=dated["mjd_utc"]), own])
    return table.sort_values(["designation", "mjd_utc"], ignore_index=True).drop(columns="mjd_utc")


def _with_totals(objects: pd.DataFrame, totals: pd.Series) -> pd.DataFrame:
    return objects.assign(probability_referee=totals.reindex(objects["designation"]).to_numpy())


def _cautions(designations: pd.Index, judge: Side, *lists: Standing) -> tuple[str, ...]:
    if designations.empty:
        return ("The referee scanned none of the objects that both lists name.",)
    cautions = [
        f"{held.name} is the referee's own list, so nothing else confirms its VIs."
        for held in lists
        if held.side.table.equals(judge.table)
    ]
    for kind, wording in (
        ("other_arc", "The referee abstains where a list has another arc: on {}."),
        ("arc_unknown", "Whether a list has the referee's arc could not be tested on {}."),
        ("unrelated", "The referee abstains where it has no VI in common with a list: on {}."),
    ):
        counts = {held.name: len(getattr(held, kind).intersection(designations)) for held in lists}
        if parts := [f"{counted(number, 'object')} of {name}" for name, number in counts.items() if number]:
            cautions.append(wording.format(listed(parts)))
    return tuple(cautions)

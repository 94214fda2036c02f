"""The referee's verdict on each virtual impactor (VI) that only one list has, with its evidence.

`missed` accuses a list, so the doubt goes to the list twice: the referee confirms a row only within the short
window of one VI, and any row of the other list within the long window of an encounter acquits it.
"""

from typing import Any

import numpy as np
import pandas as pd

from ..common.arrays import Integers
from ..common.wording import probability
from .abstentions import left_unresolved
from .alignment import BY_PLACES
from .comparison_results import Ruling
from .holdings import SIGMAS_SEARCHED, Standing
from .matching import UNPAIRED, rows_near
from .referee import Referee
from .sides import Side
from .windows import Windows

# Where the referee has under a tenth of a row's probability at that time, it has another VI, by chance.
WIDEST_RATIO = 10.0


def confirming(rows: pd.DataFrame, own: Standing, other: Standing, windows: Windows) -> Integers:
    """For each row, the position of the referee's VI that bears it out, or UNPAIRED.

    Of several, one that the other list should hold comes first, then the row's very own, then the likeliest.
    """
    row, vi = rows_near(rows, own.impactors, windows.same_impactor(rows))
    own_vis, expected = own.impactors.iloc[vi], other.impactors["expected"].to_numpy()[vi]
    same = own_vis["partner"].to_numpy() == rows.index.to_numpy()[row]
    offered = own_vis["probability_on_other"].where(
        own_vis["aligned"], own_vis[["probability", "probability_on_other"]].max(axis=1)
    )
    enough = np.bincount(row, offered, len(rows)) >= rows["probability"].to_numpy() / WIDEST_RATIO
    borne_out = enough | (np.bincount(row, same, len(rows)) > 0)
    order = np.lexsort((expected, same, other.impactors["owed"].to_numpy()[vi], row))
    cited = np.full(len(rows), UNPAIRED)
    cited[row[order]] = vi[order]  # the last of each row stays
    return np.where(borne_out, cited, UNPAIRED)


def rule(
    rows: pd.DataFrame, own: Standing, other: Standing, judge: Side, scan: Referee, windows: Windows
) -> pd.DataFrame:
    """`verdict`, `evidence` and `cited` (as `confirming` gives it) for rows of `own` that have no partner."""
    cited = confirming(rows, own, other, windows)
    vis = other.impactors.reindex(cited).set_index(rows.index)
    confirmed = cited != UNPAIRED
    aligned, owed, names = vis["aligned"].eq(True), vis["owed"].eq(True), rows["designation"]
    sigma = _on_referees_line(rows, own)
    met = rows["met"] | (rows["gap_d"] <= windows.same_encounter(rows)) | vis["met"].eq(True)
    scanned = judge.searched(rows)
    doubtful = scanned & ~met & ~confirmed
    unresolved = left_unresolved(rows[doubtful].assign(sigma=sigma), judge, scan).reindex(rows.index)

    abstains, x, y = Ruling.NOT_REFEREED, own.name, other.name
    limit = probability(other.side.limit)
    has = "the referee has {probability} at sigma {sigma:.2f}"
    on_solution = f"{has}; on {y}'s solution it is {{expected}}"
    roughly = f"{has}; on {y}'s solution, which could not be aligned, it is roughly {{expected}}"
    out_of_reach = "it lies at sigma {place:.1f} of the referee's line, beyond its search"
    too_small = f"the referee has no such VI, and promises none under {probability(judge.limit)}"
    past_the_end = f"{has}; on {y}'s line it lies at sigma {{sigma_on_other:.1f}}, beyond the search"
    # The first that applies decides.
    cases: list[tuple[Any, Ruling, str]] = [
        (~names.isin(judge.objects), abstains, "the referee has no scan of this object"),
        (~scanned, abstains, "the referee's scan does not cover this date"),
        (names.isin(own.other_arc), abstains, f"the referee's arc is not {x}'s"),
        (names.isin(other.other_arc), abstains, f"the referee's arc is not {y}'s"),
        (met, Ruling.SPLIT, f"{y} has the encounter, {{gap_d:.2f}} days away"),
        (unresolved.notna(), abstains, "unresolved searches of the referee may hide {hidden}"),
        (doubtful & (sigma.abs() > SIGMAS_SEARCHED), abstains, out_of_reach),
        (doubtful & (rows["probability"] < judge.limit), Ruling.NOT_CONFIRMED, too_small),
        (doubtful, Ruling.NOT_CONFIRMED, "the referee searched there, and has no such VI"),
        (~names.isin(other.side.objects), abstains, f"{has}, but {y} gives no answer for this object"),
        (names.isin(other.unrelated), abstains, f"{has}, but none of {y}'s VIs: {y} may have another arc"),
        (~vis["refereed"].eq(True), abstains, f"{has}, but {y} may not have searched this date"),
        (vis["sigma_on_other"].abs() > SIGMAS_SEARCHED, Ruling.OTHER_SOLUTION, past_the_end),
        (aligned & owed, Ruling.MISSED, on_solution),
        (aligned, Ruling.OTHER_SOLUTION, f"{on_solution}, under {limit}"),
        (owed, Ruling.MISSED, roughly),
        (True, Ruling.OTHER_SOLUTION, f"{roughly}, and may be under {limit}"),
    ]
    conditions, verdicts, wordings = zip(*cases, strict=True)
    case = np.select(conditions, range(len(cases)))
    facts = vis.assign(gap_d=rows["gap_d"], hidden=unresolved, place=sigma)
    evidence = _filled_in(pd.Series(np.array(wordings)[case], rows.index, dtype=str), facts)
    verdict = pd.Series(np.array([str(verdict) for verdict in verdicts])[case], rows.index, dtype=str)
    return pd.DataFrame({"verdict": verdict, "evidence": evidence, "cited": cited})


def _filled_in(wordings: pd.Series, facts: pd.DataFrame) -> pd.Series:
    """Each row's wording with its own figures. A referee that is a plain table may give no sigma."""
    facts = facts[wordings.str.contains("{", regex=False)]
    figures = facts[["sigma", "sigma_on_other", "gap_d", "place"]].assign(
        **{name: facts[name].map(probability) for name in ("probability", "expected", "hidden")}
    )
    filled = wordings.copy()
    filled[facts.index] = [
        wording.format(**own).replace(" at sigma nan", "")
        for wording, own in zip(wordings[facts.index], figures.to_dict("records"), strict=True)
    ]
    return filled


def _on_referees_line(rows: pd.DataFrame, own: Standing) -> pd.Series:
    """Each row's sigma on the referee's line; NaN unless its list was aligned by places."""
    line = own.lines[own.lines["method"] == BY_PLACES].reindex(rows["designation"]).set_index(rows.index)
    return (rows["sigma"] - line["shift"]) / line["scale"]

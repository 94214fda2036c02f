"""The three questions of a report's first screen. Each answer has its interval, control and caution."""

from collections.abc import Iterator

import pandas as pd

from ..common.wording import ALPHA, counted, listed, percent, probability, whole_percent
from ..compare import MatchedShare, Reason, Refereeing, Ruling, count_verdicts
from ..stats import AgainstReferee, Estimate
from ..stats.analysis import SIGNIFICANCE
from .dates import date
from .document import Answer, Paragraph
from .explorer.of_a_study import MISSED_BY_BOTH
from .references import object_link, view_link
from .sections.completeness import measured_alone, measured_by_referee
from .sections.estimate_sentences import Estimates, best_refusal, each_value, estimated
from .subjects import Pair, Study, Subject
from .tables.comparison_tables import GOAL

UNPUBLISHED = "An agency may compute VIs that it does not publish, and a saved list may not be whole."


def answers(study: Study) -> list[Answer]:
    return [_completeness(study), _disagreement(study), _laws(study)]


def _completeness(study: Study) -> Answer:
    refereed = dict(measured_by_referee(study))
    alone = [subject for subject in measured_alone(study) if subject not in refereed]
    claims = [Paragraph(_share_held(found), subject.label) for subject, found in refereed.items()]
    for subject in alone:
        limit = _limit(subject.statistics.completeness.effective, digits=1)
        claims.append(Paragraph(f"is, by its own counts, 90% complete down to about {limit}.", subject.label))
    if rest := {
        s: s.statistics.completeness.effective for s in study.subjects if s not in (*refereed, *alone)
    }:
        names = listed([subject.label for subject in rest])
        why = "" if claims else best_refusal(rest)
        claims.append(Paragraph(f"the data cannot tell. {why}".strip(), f"Of {names}"))

    cautions = []
    if refereed:
        cautions += [
            f"Chance matches are taken off. {_by_solution(refereed)}".strip(),
            "This holds for the objects scanned, and the referee is least sure on arcs of a night or two.",
            UNPUBLISHED,
        ]
    if alone:
        cautions.append(
            "A list's own counts rest on the power law, and rank no list over another. "
            "A referee's scan of the same objects measures completeness without it."
        )
    return Answer("How complete is each list?", claims, " ".join(cautions))


def _share_held(found: AgainstReferee) -> str:
    scope = (
        f"the referee's {counted(found.encounters, 'encounter')} of {probability(found.min_probability)} "
        f"or more, on {counted(found.objects, 'object')}"
    )
    if found.share.value is None:
        held = f"cannot be given a share of {scope}."
    else:
        held = f"holds {estimated(found.share, whole_percent)} of {scope}."
    if found.limit.value is None:
        return f"{held} Of what the referee finds, {found.limit.reason}."
    return f"{held} It is 90% complete down to {_limit(found.limit)}."


def _limit(limit: Estimate, digits: int = 2) -> str:
    assert limit.value is not None and limit.interval is not None
    low, high = limit.interval
    upper = f"to {probability(high)}" if high < 1 else "or higher"
    return f"{probability(limit.value, digits)} ({probability(low)} {upper})"


def _by_solution(refereed: dict[Subject, AgainstReferee]) -> str:
    """The control: what a list would lack for no other reason than its own orbit solutions."""
    lost = each_value({s: found.lacking_by_solution for s, found in refereed.items()}, whole_percent)
    return f"Other orbit solutions alone would lose {lost}, and maybe more." if lost else ""


def _disagreement(study: Study) -> Answer:
    question = "Where do they disagree most, and who is right?"
    pairs = [pair for pair in study.pairs if pair.comparison.shared_objects]
    if not pairs:
        why = (
            "The lists have no object in common."
            if study.pairs
            else "That takes a second list like this one."
        )
        return Answer(question, [Paragraph(why)])
    real = [pair for pair in pairs if not pair.a.listing.synthetic] or pairs
    pair = min(real, key=lambda pair: min(row.matched_share or 0 for row in _at_goal(pair)))
    claims = [_overlap(pair, f"Of the {len(real)} pairs, {pair.label} agree least." * (len(real) > 1))]
    refereeing = pair.comparison.refereeing
    if refereeing and refereeing.designations:
        return Answer(question, [*claims, _ruling(pair, refereeing)], _control(pair, refereeing))
    lacking = (
        "The referee scanned none of their objects." if refereeing else "A scan of ours can, with `referee`."
    )
    return Answer(question, claims, f"Two lists alone cannot say which is right. {lacking} {UNPUBLISHED}")


def _at_goal(pair: Pair) -> list[MatchedShare]:
    shares = (*pair.comparison.a_in_b, *pair.comparison.b_in_a)
    return [row for row in shares if row.min_probability == GOAL]


def _overlap(pair: Pair, lead: str) -> Paragraph:
    """How much of each list the other has, and their largest differences."""
    comparison, names = pair.comparison, {"A": pair.a.name, "B": pair.b.name}
    said, links = [_shares(pair)], []
    if len(unexplained := comparison.unmatched.loc[lambda rows: rows["reason"] == Reason.UNEXPLAINED]):
        worst = unexplained.iloc[0]
        said.append(f"The largest unexplained gap is {_impactor(worst)}, only in {names[worst['list']]}.")
        links.append(worst["designation"])
    if len(comparison.absent):
        first = comparison.absent.iloc[0]
        said.append(
            f"This copy of {names[first['absent_from']]} lacks {first['designation']} "
            f"({probability(first['probability'])}) altogether."
        )
        links.append(first["designation"])
    return Paragraph(" ".join(said), lead, {name: object_link(name) for name in links})


def _shares(pair: Pair) -> str:
    scope = f"On {counted(pair.comparison.shared_objects, 'shared object')}, from {probability(GOAL)} up"
    sides = zip((pair.a, pair.b), (pair.b, pair.a), _at_goal(pair), strict=True)
    held = [(own.name, other.name, row) for own, other, row in sides if row.impactors]
    if not held:
        return f"{scope}, neither list has a VI."
    shares = [f"{other} has {_matched(row, own)}" for own, other, row in held]
    chances = [whole_percent(row.by_chance or 0) for *_, row in held]
    return f"{scope}, {listed(shares)}; chance would give {listed(chances)}."


def _matched(row: MatchedShare, holder: str) -> str:
    if row.share.value is None:
        return f"{row.matched:,} of {holder}'s {counted(row.impactors, 'VI')}"
    return f"{estimated(row.share, whole_percent)} of {holder}'s VIs"


def _ruling(pair: Pair, refereeing: Refereeing) -> Paragraph:
    counts = count_verdicts(pair.comparison, GOAL)
    lead = f"On the {counted(len(refereeing.designations), 'object')} that the referee scanned,"
    misses = {
        f"{lacker.name} misses {counted(counts.loc[Ruling.MISSED, side], 'VI')}": view_link(
            "impactors", verdict=Ruling.MISSED, list=holder.label, probability=probability(GOAL)
        )
        for side, holder, lacker in (("B", pair.b, pair.a), ("A", pair.a, pair.b))
        if holder.is_referee or not lacker.is_referee  # the referee cannot find itself lacking
    }
    if both := len(refereeing.both_miss):
        misses[f"both miss {counted(both, 'encounter')}"] = view_link("impactors", verdict=MISSED_BY_BOTH)
    text = f"{listed(list(misses))}."
    missed = pair.comparison.unmatched.loc[lambda rows: rows["verdict"] == Ruling.MISSED]
    if len(missed):
        worst = missed.loc[missed["probability"].idxmax()]
        lacker, side = (pair.b, "b") if worst["list"] == "A" else (pair.a, "a")
        doubt = "" if worst[f"aligned_{side}"] else " (less sure: no alignment)"
        text += f" The largest miss is {lacker.name}'s: {_impactor(worst)}{doubt}."
        misses[worst["designation"]] = object_link(worst["designation"])
    if excused := counts.loc[[Ruling.OTHER_SOLUTION, Ruling.SPLIT]].to_numpy().sum():
        text += f" Other solutions or splits explain {excused:,} more."
    return Paragraph(text, lead, misses)


def _control(pair: Pair, refereeing: Refereeing) -> str:
    if own := [subject.name for subject in (pair.a, pair.b) if subject.is_referee]:
        return f"{own[0]} is the referee's own list, so only its witness orbits confirm its VIs."
    if refereeing.confirmed is None or refereeing.confirmed_by_chance is None:
        return UNPUBLISHED
    return (
        f"The referee confirms {percent(refereeing.confirmed)} of the "
        f"{counted(refereeing.rows_tested, 'VI')} whose encounter one list lacks; by chance it would confirm "
        f"{percent(refereeing.confirmed_by_chance)}. A miss is of this copy of a list."
    )


def _impactor(row: pd.Series) -> str:
    return f"{row['designation']} on {date(row['mjd_utc'])}, at {probability(row['probability'])}"


def _laws(study: Study) -> Answer:
    laws = {subject: subject.statistics.probability_law for subject in study.subjects}
    alphas = {subject: law.alpha for subject, law in laws.items()}
    betas = {subject: subject.statistics.time_law.beta for subject in study.subjects}
    claims = [
        _law("probability law", f"VIs grow as 1/IP to the power {ALPHA}", alphas, 2 / 3, "2/3"),
        _law("time law", "VIs accumulate as time to the power β", betas, 3, "3"),
    ]
    return Answer("Do the two laws hold?", claims, " ".join(_law_cautions(study)))


def _law(name: str, law: str, estimates: Estimates, theory: float, written: str) -> Paragraph:
    intervals = {subject.name: found.interval for subject, found in estimates.items() if found.interval}
    if not intervals:
        return Paragraph(best_refusal(estimates), f"No {name} can be fitted.")
    inside = [label for label, (low, high) in intervals.items() if low <= theory <= high]
    outside = [label for label in intervals if label not in inside]
    if inside and outside:
        verdict = f"fits {listed(inside)}, but not {listed(outside)}"
    else:
        verdict = "fits" if inside else "does not fit"
    return Paragraph(
        f"{law}: {written} in the paper, {each_value(estimates)}.", f"The {name}'s exponent {verdict}."
    )


def _law_cautions(study: Study) -> Iterator[str]:
    laws = {subject.label: subject.statistics.probability_law for subject in study.subjects}
    if bent := [name for name, law in laws.items() if law.p_value is not None and law.p_value < SIGNIFICANCE]:
        yield f"A test rejects one exact power law for {listed(bent)}, so {ALPHA} is a mean slope."
    if any(subject.statistics.time_law.beta.interval for subject in study.subjects):
        yield "β is by the paper's estimator, and others give other values."

"""The gap between a list and its own power law."""

from collections.abc import Iterator

from ...common.wording import listed, probability, rough_count
from ...stats.gaps import COMPLETE_SHARE
from ..document import Block, Gallery, Paragraph
from ..figures import probability_plots as figures
from ..figures.canvas import picture
from ..subjects import Study, Subject, by_label
from ..tables import law_tables
from .estimate_sentences import each_value

TITLE = "Completeness"


def findings(study: Study) -> Iterator[Paragraph]:
    gaps = {subject: subject.statistics.completeness for subject in _measured(study)}
    if not gaps:
        return
    limits = each_value({subject: gap.effective for subject, gap in gaps.items()}, probability)
    generic = listed([probability(limit) for limit in dict.fromkeys(gap.generic for gap in gaps.values())])
    assumed = " (assumed where a list states none)" * any(gap.generic_is_assumed for gap in gaps.values())
    text = f"The counts keep up with the law down to {limits}, against a generic limit of {generic}{assumed}."
    intervals = {subject: gap.missing.interval for subject, gap in gaps.items() if gap.missing.interval}
    short = {subject: gaps[subject].missing for subject, (low, _) in intervals.items() if low > 0}
    if short:
        text += (
            " Above the generic limit, the VIs that the law expects and the list lacks number "
            f"{each_value(short, rough_count)}. Either they are missed or the law bends."
        )
    if full := [subject.label for subject in intervals if subject not in short]:
        text += f" For {listed(full)}, no gap above the generic limit stands out from chance."
    text += " These figures move with the range of the fit."
    yield Paragraph(text, lead="Effective completeness.")


def blocks(study: Study) -> Iterator[Block]:
    measured = _measured(study)
    if not measured:
        return
    yield Paragraph(
        "The effective completeness limit is the probability below which a list holds under "
        f"{COMPLETE_SHARE:.0%} of what its own law expects."
    )
    each = [
        picture(
            figures.found_over_expected(subject),
            f"found-over-expected-{subject.key}",
            f"{subject.label}: found over expected",
            f"Each bin's count over the law's, with its 95% band. The dotted line is at {COMPLETE_SHARE:g}.",
        )
        for subject in measured
    ]
    by_range = picture(
        figures.effective_by_range(measured),
        "completeness-by-range",
        "The limit against the range of the fit",
        "If one power law held above a sharp limit, the lines would be level on the left. A limit that "
        "follows the end of the fit is a sign that the law bends.",
    )
    yield Gallery([*each, by_range])
    yield law_tables.limits(by_label(measured))


def _measured(study: Study) -> list[Subject]:
    return [
        subject for subject in study.subjects if subject.statistics.completeness.effective.value is not None
    ]

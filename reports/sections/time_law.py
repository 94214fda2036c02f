"""How impactors accumulate with time."""

from collections.abc import Iterator

from ...common.wording import counted, probability
from ..document import Block, Gallery, Paragraph, Picture
from ..figures import time_law_plots as figures
from ..figures.canvas import picture
from ..subjects import Study, Subject, by_label
from ..tables import law_tables
from .estimate_sentences import against_theory, best_refusal, each_value, refusals

TITLE = "Time law"


def findings(study: Study) -> Iterator[Paragraph]:
    betas = {subject: subject.statistics.time_law.beta for subject in study.subjects}
    if values := each_value(betas):
        yield Paragraph(
            f"VIs accumulate with time to the power β = {values}. {against_theory(betas, 3, '3')}",
            lead="The time law.",
        )
    else:
        yield Paragraph(best_refusal(betas), lead="No time law can be fitted.")


def blocks(study: Study) -> Iterator[Block]:
    options = study.options
    lawful = [subject for subject in study.subjects if subject.statistics.time_law.beta.value is not None]
    drawn = lawful or [subject for subject in study.subjects if len(subject.statistics.time_law.years) > 1]
    if not drawn:
        return
    yield Paragraph(
        "Each resonant return is another chance to hit, and returns within n years accumulate as the Farey "
        f"fractions do, as n³. Counted here are the VIs above {probability(options.time_min_probability)} "
        f"of objects inclined under {options.max_inclination:g}°. The exponent β is the slope of log rank "
        f"on log time, from {options.min_years:g} to {options.max_years:g} years after the middle of the "
        "observed arc."
    )
    yield Gallery(list(_pictures(drawn)))
    if lawful:
        yield law_tables.time_law(by_label(lawful))
    if reasons := refusals({subject: subject.statistics.time_law.beta for subject in study.subjects}):
        yield Paragraph(reasons, lead="No fit.")


def _pictures(drawn: list[Subject]) -> Iterator[Picture]:
    for subject in drawn:
        law = subject.statistics.time_law
        yield picture(
            figures.cumulative_log_log(subject),
            f"time-log-log-{subject.key}",
            f"{subject.label}: VIs in time, log-log",
            f"The cumulative count of {counted(law.impactors, 'VI')} of {counted(law.objects, 'object')}.",
        )
        yield picture(
            figures.cumulative_linear(subject),
            f"time-linear-{subject.key}",
            f"{subject.label}: VIs in time, linear",
            "The same on linear axes. The curve levels off where the objects' searches end.",
        )
    model = drawn[0].statistics.farey
    slope = f" Over the fit's window the exact count has the slope {model.beta:.3f}." if model.beta else ""
    yield picture(
        figures.farey(model),
        "farey",
        "The Farey model",
        f"Irreducible fractions from 0 to 1 with denominators up to n, and their running sum.{slope}",
    )

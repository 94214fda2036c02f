"""Who is right: the referee's verdicts on each pair of lists."""

from collections.abc import Iterator

from ..document import Block, Paragraph
from ..subjects import Study
from ..tables import referee_tables as tables

TITLE = "The referee"


def findings(study: Study) -> Iterator[Paragraph]:
    for pair in study.pairs:
        if refereeing := pair.comparison.refereeing:
            lead = f"The referee, between {pair.label}."
            yield tables.finding(pair.comparison, refereeing, pair.a.name, pair.b.name, lead)


def blocks(study: Study) -> Iterator[Block]:
    if study.referee and study.pairs:
        yield Paragraph(
            "The referee is a scan of ours, with an orbit that hits for each of its VIs. A VI that only one "
            "list has is 'missed' if the referee has it and, on the other list's orbit solution, it is above "
            "that list's limit. If it is under the limit there, 'another solution' explains it."
        )
    for pair in study.pairs:
        if refereeing := pair.comparison.refereeing:
            names = pair.a.name, pair.b.name
            own = [
                tables.verdicts(pair.comparison, *names),
                tables.evidence(pair.comparison, *names, f"disagreements-{pair.key}"),
                tables.both_miss(refereeing, *names, f"both-miss-{pair.key}"),
            ]
            yield pair.section(own)

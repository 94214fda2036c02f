"""From a study to its document: the findings first, then a section to a topic."""

from collections.abc import Iterator, Sequence
from typing import Protocol

from ..common.wording import counted, listed, the
from ..sources.store.versions import package_version
from .document import Block, Card, Document, Paragraph, Section
from .figures.canvas import house_style
from .sections import (
    agreement,
    audit,
    completeness,
    inputs,
    objects,
    probability_law,
    scans,
    time_law,
    verdicts,
)
from .subjects import Study, Subject

MOST_IN_TITLE = 3  # lists

NOTICE = (
    "A virtual impactor (VI) is a set of orbits that fit an asteroid's observations and hit {}; IP "
    "is its probability. Intervals in brackets are 95%, by object. This is a research tool: "
    "the lists of JPL and ESA are the ones to act on."
)
SYNTHETIC = "A list marked synthetic is of invented asteroids, and says nothing of any real risk."
PAPER = "Del Vigna, Milani, Spoto, Chessa and Valsecchi, Completeness of Impact Monitoring, Icarus, 2019"


class Topic(Protocol):
    """A module of `sections`."""

    TITLE: str

    def findings(self, study: Study) -> Iterator[Paragraph]: ...

    def blocks(self, study: Study) -> Iterator[Block]: ...


TOPICS: Sequence[Topic] = (
    completeness,
    verdicts,
    agreement,
    audit,
    probability_law,
    time_law,
    scans,
    objects,
    inputs,
)


def compose(study: Study, title: str = "", preface: str = "") -> Document:
    """Word the findings, and draw every figure."""
    findings = [Paragraph(preface)] if preface else []
    findings += [finding for topic in TOPICS for finding in topic.findings(study)]
    with house_style():
        sections = [Section.of(topic.TITLE, topic.blocks(study)) for topic in TOPICS]
    synthetic = any(subject.listing.synthetic for subject in study.subjects)
    notice = NOTICE.format(
        " or ".join(map(the, sorted({subject.listing.target for subject in study.subjects})))
    )
    return Document(
        title=title or _title(study.subjects),
        cards=[_card(subject) for subject in study.subjects],
        notice=f"{notice} {SYNTHETIC}" if synthetic else notice,
        findings=findings,
        topics=[section for section in sections if section.blocks],
        credit=f"Made by impactbench {package_version()}. The paper is {PAPER}.",
    )


def _title(subjects: Sequence[Subject]) -> str:
    if len(subjects) > MOST_IN_TITLE:
        return f"{len(subjects)} lists of virtual impactors"
    return f"The virtual impactors listed by {listed([subject.label for subject in subjects])}"


def _card(subject: Subject) -> Card:
    statistics, date = subject.statistics, subject.listing.date
    return Card(
        name=subject.label,
        colour=subject.pen.colour,
        size=f"{counted(statistics.impactors, 'VI')} of {counted(statistics.objects, 'object')}",
        origin="; ".join(filter(None, [subject.request.remark, f"as of {date}" if date else "undated"])),
    )

"""A crosscheck from end to end: the lists, the scan that referees them, and the report."""

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..common import wording
from ..common.progress import Progress, silent
from ..common.wording import counted, listed
from ..runs.crosscheck.changes import Change
from ..runs.crosscheck.gaps import Gap
from ..runs.crosscheck.refereeing import Refereed, refereed
from ..sources import read_objects
from ..stats import Options
from .composing import compose
from .document import Block, Column, Paragraph, Section, Table, prose_column, text_column
from .report_folder import publish, require_folder
from .sections.inputs import cautions
from .subjects import MAX_OBJECTS, Request, study

REPORT = "report"
MOST_NAMED = 3  # in a sentence; the tables have all
LACKS = {
    "list": "a new list from",
    "impactors": "a list's VIs of",
    "input": "a new input for",
    "scan": "a scan of",
}

Paths = str | Path | Iterable[str | Path]


@dataclass(frozen=True)
class Crosscheck:
    """The report's `page` and `findings`, the objects `scanned` now and those whose scan was `unchanged`.

    `gaps` is what could not be had, and `changes` what the lists changed since the last run in the folder.
    """

    page: Path
    findings: tuple[Paragraph, ...]
    scanned: tuple[str, ...]
    unchanged: tuple[str, ...]
    gaps: tuple[Gap, ...]
    changes: tuple[Change, ...]


def crosscheck(
    lists: Paths,
    out: str | Path,
    *,
    inputs: Paths = (),
    objects: str | Path | None = None,
    top: int | None = None,
    progress: Progress | None = None,
    on_warning: Callable[[str], None] = lambda warning: None,
    **flags: Any,
) -> Crosscheck:
    """Do what `impactbench crosscheck` does. The other keywords are those of `scan_batch`.

    Each of `lists` is a path, or the text `sentry`, `neodys` or `esa`; none means those three.
    A list or an object that cannot be had is one of the `gaps`. It is an error only if no list can.
    """
    out, progress = Path(out), progress or silent
    for folder in (out, out / REPORT):
        require_folder(folder)
    if objects:
        read_objects(objects)  # a bad file is refused now, and not after the scan
    with refereed(_several(lists), out, _several(inputs), top, progress, on_warning, flags) as run:
        progress("writing the report", 0, 1)
        requests = [Request(held.path) for held in run.lists]
        found = study(requests, Path(objects) if objects else None, Options(), MAX_OBJECTS, run.scan)
        for label, caution in cautions(found):
            on_warning(f"{label}: {caution}")
        document = compose(found)
        preface = list(_findings(run))
        findings = (*preface, *document.findings)
        own = [section for section in [Section.of("This run", _tables(run))] if section.blocks]
        topics = [*document.topics[:-1], *own, document.topics[-1]]  # the inputs stay last
        document = replace(document, preface=preface, findings=findings, topics=topics)
        page = publish(found, document, out / REPORT)
    batch = run.batch
    return Crosscheck(
        page, findings, tuple(batch.scanned), tuple(batch.unchanged), tuple(run.gaps), tuple(run.changes)
    )


def _several(paths: Paths) -> list[str | Path]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)


def _some(names: list[str]) -> str:
    more = [f"{len(names) - MOST_NAMED:,} more"] if len(names) > MOST_NAMED + 1 else names[MOST_NAMED:]
    return listed([*names[:MOST_NAMED], *more])


def _findings(run: Refereed) -> Iterator[Paragraph]:
    text = "Nothing could be scanned, so nothing is refereed."
    if run.entries:
        fitted = sum(entry.error_model is not None for entry in run.entries)
        objects = counted(len(run.entries), "object")
        text = f"The referee is our scan of {objects}, {fitted:,} from the observations."
    if run.left_out:
        text += f" Listed objects that it leaves out, the most probable first: {_some(run.left_out)}."
    if run.scan and len(run.lists) == 1:
        text += (
            " There is no second list to rule between. To match this one with our scan row by row, run "
            f"impactbench compare {run.lists[0].path} {run.scan}"
        )
    yield Paragraph(text, "This run.")
    lacks = {words: [gap.name for gap in run.gaps if gap.lacking == kind] for kind, words in LACKS.items()}
    if run.gaps:
        parts = "; ".join(
            f"{words} {_some(list(dict.fromkeys(names)))}" for words, names in lacks.items() if names
        )
        yield Paragraph(f"We could not get {parts}. None of that is taken to mean no VIs.", "Missing.")
    if run.compared:
        yield Paragraph(" ".join(_changed(name, run.changes) for name in run.compared), "Since the last run.")


def _changed(name: str, changes: list[Change]) -> str:
    kinds = {
        kind: [each.designation for each in changes if (each.list, each.kind) == (name, kind)]
        for kind in ("new", "removed", "changed")
    }
    parts = [f"{len(names):,} {kind} ({_some(names)})" for kind, names in kinds.items() if names]
    return f"{name}'s objects: {', '.join(parts)}." if parts else f"{name} is unchanged."


def _tables(run: Refereed) -> Iterator[Block]:
    yield Table(
        "What was scanned",
        "The referee's objects, with the warnings of their fits and scans.",
        [
            {
                "designation": entry.designation,
                "input": entry.input and entry.input.name,
                "impactors": entry.impactor_count,
                "probability": entry.probability,
                "warnings": ". ".join(entry.warnings),
            }
            for entry in sorted(run.entries, key=lambda entry: -entry.probability)
        ],
        [
            text_column("designation", "Object"),
            text_column("input", "Input"),
            Column("impactors", "VIs", wording.count),
            Column("probability", "IP", wording.probability),
            prose_column("warnings", "Warnings"),
        ],
        name="scanned",
    )
    yield Table(
        "What could not be had",
        "Run the same command again to try these once more.",
        run.gaps,
        [
            text_column("name", "List or object"),
            text_column("lacking", "Lacking"),
            prose_column("reason", "Reason"),
        ],
        name="gaps",
    )
    yield Table(
        "What changed in the lists",
        "Since the last crosscheck in this folder, the largest change of probability first.",
        run.changes,
        [
            text_column("list", "List"),
            text_column("designation", "Object"),
            text_column("kind", "Change"),
            Column("impactors_before", "VIs before", wording.count),
            Column("impactors", "VIs now", wording.count),
            Column("probability_before", "IP before", wording.probability),
            Column("probability", "IP now", wording.probability),
        ],
        name="changes",
    )

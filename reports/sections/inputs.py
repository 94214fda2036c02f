"""What went into the report: files, dates, hashes and settings."""

import dataclasses
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from ...sources.lists.impactor_list import SourceFile
from ...stats.options import PAPER_COMPLETENESS
from ..document import Block, Gallery, Paragraph, Table, prose_column, text_column
from ..figures.canvas import picture
from ..figures.sampling import step_size
from ..subjects import Study
from ..wording import counted, printable, with_short_exponents

TITLE = "Inputs and settings"
OBJECTS_FILE = "--objects"


def findings(study: Study) -> Iterator[Paragraph]:
    if number := len(cautions(study)):
        yield Paragraph(
            f"The last section has {counted(number, 'caution')} on the inputs and fits.", "Cautions."
        )


def blocks(study: Study) -> Iterator[Block]:
    yield Table(
        "Cautions",
        "What the readers and the fits found doubtful.",
        pd.DataFrame(cautions(study), columns=["list", "caution"]),
        [text_column("list", "List"), prose_column("caution", "Caution")],
        name="cautions",
    )
    yield Table(
        "Files",
        "A date is the one that the list itself gives.",
        pd.DataFrame(input_files(study), columns=["list", "date", "file", "format", "sha256"]),
        [
            text_column("list", "List"),
            text_column("date", "Date"),
            prose_column("file", "File"),
            prose_column("format", "Format"),
            prose_column("sha256", "SHA-256"),
        ],
        name="inputs",
    )
    runs = {subject.label: subject.run for subject in study.subjects if subject.run}
    if runs:
        settings = pd.DataFrame({"list": label} | run.settings for label, run in runs.items())
        yield Table(
            "Settings of the scans", "", settings, [text_column(key, _heading(key)) for key in settings]
        )
    flags = (
        f"--{name.replace('_', '-')} {value:g}"
        for name, value in dataclasses.asdict(study.options).items()
        if value is not None
    )
    yield Paragraph(" ".join(flags), lead="Settings of the statistics.")

    limits = {run.completeness for run in runs.values()}
    caption = (
        "The paper's two samplings of the line of variations. Even steps in probability are shortest at the "
        "nominal orbit, and give one generic completeness IP* all along the line. No step exceeds 0.01."
    )
    axes = step_size(sorted(limits | {PAPER_COMPLETENESS}))
    yield Gallery([picture(axes, "step-size", "Step size against sigma", caption)])


def input_files(study: Study) -> list[dict[str, str | None]]:
    """A row for each file that was read."""
    sources = [(subject.label, subject.listing.date, subject.files) for subject in study.subjects]
    if study.objects is not None:
        sources.append((OBJECTS_FILE, study.objects.date, study.objects.files))
    return [
        {
            "list": label,
            "date": date.isoformat() if date else None,
            "file": _short_path(file),
            "format": file.format,
            "sha256": file.sha256,
        }
        for label, date, files in sources
        for file in files
    ]


def _short_path(file: SourceFile) -> str:
    """The file and its folder: a report gets passed on, and the rest of the path is its author's own."""
    return Path(*file.path.resolve().parts[-2:]).as_posix()


def _heading(key: str) -> str:
    return printable(key).replace("_", " ").capitalize()


def cautions(study: Study) -> list[tuple[str, str]]:
    """Each warning of a reader or a fit, after the name of its list."""
    own = [
        (subject.label, warning)
        for subject in study.subjects
        for warning in (*map(with_short_exponents, subject.statistics.warnings), *subject.listing.warnings)
    ]
    return own + [(OBJECTS_FILE, warning) for warning in (study.objects.warnings if study.objects else ())]

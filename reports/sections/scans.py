"""Our own scans: what stayed unresolved, and each object's target planes and longest shower."""

from collections.abc import Iterator

import pandas as pd

from ...monitor.scan_results import Scan
from ...sources.store import read_scan
from ..document import Block, Column, Gallery, Paragraph, Picture, Section, Table, prose_column, text_column
from ..figures import encounters as figures
from ..figures.canvas import picture
from ..runs import Run
from ..subjects import Study, Subject
from ..wording import count, counted, exact_probability, fractional_date, probability, rough_count
from .agreement_tables import MOST_OBJECTS, OBJECT

TITLE = "Scans"
MOST_PLANES = 5  # of one object; with its shower they fill two rows


def findings(study: Study) -> Iterator[Paragraph]:
    for subject in study.subjects:
        if subject.run and not subject.listing.synthetic:
            yield Paragraph(_outcome(subject.run), lead=f"The search of {subject.label}.")


def blocks(study: Study) -> Iterator[Block]:
    for subject in study.subjects:
        if subject.run:
            yield Section.of(subject.label, _scan_blocks(subject, subject.run, study.max_objects))


def _outcome(run: Run) -> str:
    done = run.done
    text = f"It scanned {counted(len(done), 'object')} and left "
    if unresolved := round(done["unresolved_count"].sum()):
        text += (
            f"{counted(unresolved, 'search', 'searches')} unresolved, which can hide a probability of at "
            f"most {probability(done['remainder'].max())} for any one object."
        )
    else:
        text += "no search unresolved."
    if spent := done["budget_spent"].sum():
        text += f" The budget of trial orbits ran out on {counted(spent, 'object')}."
    if failed := len(run.objects) - len(done):
        text += f" {counted(failed, 'object')} failed."
    if run.pending:
        text += f" It was interrupted with {counted(run.pending, 'object')} still to scan."
    return text


def _scan_blocks(subject: Subject, run: Run, max_objects: int) -> Iterator[Block]:
    yield Paragraph(
        _outcome(run) + ("" if run.has_views else " Its target planes and showers were not stored.")
    )
    yield _searches(subject, run.objects)
    if not run.has_views:
        return
    done = run.done["designation"]
    if len(done) > max_objects:
        yield Paragraph(
            f"Drawn below are the {max_objects:,} of {len(done):,} objects that are likeliest to hit; "
            "`max_objects` draws more."
        )
    for number, designation in enumerate(done.head(max_objects), start=1):
        scan = read_scan(run.folder, designation)
        if scan and (pictures := list(_pictures(scan, f"{subject.key}-object-{number}"))):
            yield Section(designation, [Paragraph(_introduction(scan)), Gallery(pictures, small=True)])


def _searches(subject: Subject, rows: pd.DataFrame) -> Table:
    rare = [
        text_column("budget_spent", "Budget", lambda spent: "spent" if spent else "left"),
        prose_column("notes", "Notes"),
    ]
    columns = [
        OBJECT,
        text_column("status", "Status"),
        Column("impactor_count", "VIs", count),
        Column("probability", "Probability", exact_probability),
        Column("unresolved_count", "Unresolved searches", count),
        Column("remainder", "They can hide", exact_probability),
        Column("samples", "Samples", count),
        Column("orbits_flown", "Orbits flown", count),
        *(column for column in rare if any(rows[column.key])),
    ]
    caption = "Failures first, then the likeliest to hit."
    return Table("Searches", caption, rows, columns, name=f"searches-{subject.key}", most_rows=MOST_OBJECTS)


def _introduction(scan: Scan) -> str:
    if not scan.impactors:
        return f"No VI on its {scan.line} line of variations (LOV)."
    drawn = min(len(scan.target_planes), MOST_PLANES)
    which = f"The {drawn} likeliest are" if drawn < len(scan.impactors) else "Each is"
    return (
        f"{counted(len(scan.impactors), 'VI')} on a {scan.line} line of variations (LOV), with a total "
        f"probability of {probability(scan.probability)}. {which} drawn on the target plane, where the "
        "impact disk is the Earth enlarged by its gravity. Dots are orbits that were flown, and the "
        "witness is one that hit."
    )


def _pictures(scan: Scan, key: str) -> Iterator[Picture]:
    likeliest = sorted(scan.target_planes, key=lambda view: -view.probability)[:MOST_PLANES]
    for number, view in enumerate(sorted(likeliest, key=lambda view: view.mjd_utc), start=1):
        impactor = min(
            scan.impactors,
            key=lambda vi: (abs(vi.mjd_utc - view.mjd_utc), abs(vi.probability - view.probability)),
        )
        yield picture(
            figures.target_plane(view),
            f"target-plane-{key}-{number}",
            f"{scan.designation}, {fractional_date(view.mjd_utc)}",
            f"Probability {exact_probability(view.probability)}, at sigma {impactor.sigma:.3f}. Stretching "
            f"{rough_count(impactor.stretch_re)} and width {view.width_re:.2g} Earth radii.",
        )
    if (shower := scan.longest_shower) is not None and len(shower.index):
        parts = int(shower.sub_shower.max()) + 1
        split = (
            f"Where an index comes again its return is split, into up to {parts:,} sub-showers, numbered "
            "here."
            if parts > 1
            else "No return repeats an index, so none is split."
        )
        yield picture(
            figures.shower(shower),
            f"shower-{key}",
            f"{scan.designation}, shower of {figures.shower_year(shower)}",
            f"The longest shower, a point to an encounter. {split}",
        )

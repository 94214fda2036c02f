"""A scan of ours against ground truth: a denser scan, and a Monte Carlo count."""

from collections.abc import Iterator

from ..audit_tables import AuditTables
from ..document import Block, Column, Gallery, Paragraph, Picture, Section, Table, prose_column, text_column
from ..figures import audit as figures
from ..figures.canvas import picture
from ..subjects import Study, Subject
from ..wording import count, counted, exact_probability, fractional_date, percent, probability
from .agreement_tables import OBJECT

TITLE = "Audit"
DATE = text_column("mjd_utc", "Date (UTC)", fractional_date)
COUNT = [
    Column("impacts", "Random impacts", count),
    Column("counted", "Probability by count", exact_probability),
    Column("counted_low", "95%, from", exact_probability),
    Column("counted_high", "to", exact_probability),
]


def findings(study: Study) -> Iterator[Paragraph]:
    for subject in study.subjects:
        if subject.audit:
            yield Paragraph(
                " ".join(_sentences(subject, subject.audit)), lead=f"The audit of {subject.label}."
            )


def blocks(study: Study) -> Iterator[Block]:
    audited = [(subject, subject.audit) for subject in study.subjects if subject.audit]
    if audited:
        yield Paragraph(
            "A power law can only suggest what a list lacks. The audit measures it: against a scan of the "
            "same orbits that is ten times denser, and against a count of random orbits that shares no "
            "search logic with either. Intervals of the count are exact binomial ones."
        )
    for subject, audit in audited:
        yield Section.of(subject.label, _audit_blocks(subject, audit))


def _sentences(subject: Subject, audit: AuditTables) -> Iterator[str]:
    objects = audit.objects
    if stale := _rescanned(subject, audit):
        yield f"It is out of date for {counted(stale, 'object')} scanned again since; run the audit again."
    impactors, found = objects["impactors"].sum(), objects["found"].sum()
    scope = f"On {counted(len(objects), 'object')}, a ten times denser scan has"
    if impactors:
        yield (
            f"{scope} {counted(impactors, 'VI')} above the completeness limit, and the scan found "
            f"{found:,} of them ({percent(found / impactors)})."
        )
    else:
        yield f"{scope} no VI above the completeness limit."
    counts = objects.dropna(subset="orbits")
    if len(counts):
        yield (
            f"The total probability agrees with a Monte Carlo count for {counts['agrees'].sum():,.0f} of "
            f"{counted(len(counts), 'object')}."
        )
    if impacts := round(counts["impacts"].sum()):
        traced = round(counts["traced"].sum())
        share = percent(traced / impacts)
        yield f"Of {counted(impacts, 'random impact')}, a listed VI accounts for {traced:,} ({share})."


def _rescanned(subject: Subject, audit: AuditTables) -> int:
    """How many of the audited objects now have another total in the folder's list."""
    assert subject.run  # an audit is found through its run
    now = audit.objects["designation"].map(dict(subject.run.done[["designation", "probability"]].to_numpy()))
    return int((now != audit.objects["probability"]).sum())


def _audit_blocks(subject: Subject, audit: AuditTables) -> Iterator[Block]:
    if pictures := list(_pictures(subject, audit)):
        yield Gallery(pictures)
    yield Table(
        "Objects",
        "The count agrees if it is within three standard errors plus 3% of the scan's probability.",
        audit.objects,
        [
            OBJECT,
            Column("impactors", "VIs in the denser scan", count),
            Column("found", "Found", count),
            Column("probability", "Probability in the scan", exact_probability),
            Column("dense_probability", "In the denser scan", exact_probability),
            Column("orbits", "Random orbits", count),
            *COUNT,
            text_column("agrees", "Agrees", lambda agrees: "yes" if agrees else "no"),
        ],
        name=f"audit-{subject.key}",
    )
    yield Table(
        "Missed VIs",
        "Those that only the denser scan has, and why the scan lost each.",
        audit.missed.sort_values("probability", ascending=False, kind="stable"),
        [
            OBJECT,
            DATE,
            Column("probability", "Probability", exact_probability),
            Column("sigma", "Sigma", "{:.4f}".format),
            prose_column("reason", "Reason"),
        ],
        name=f"audit-missed-{subject.key}",
    )
    unlisted_first = audit.encounters.sort_values("listed_probability", key=lambda p: p > 0, kind="stable")
    yield Table(
        "Encounters with a random impact",
        "Those that the scan does not list come first.",
        unlisted_first,
        [OBJECT, DATE, Column("listed_probability", "Probability in the scan", exact_probability), *COUNT],
        name=f"audit-encounters-{subject.key}",
    )


def _pictures(subject: Subject, audit: AuditTables) -> Iterator[Picture]:
    recall = audit.recall[audit.recall["impactors"] > 0]
    if len(recall):
        yield picture(
            figures.recall(recall, subject.pen),
            f"audit-recall-{subject.key}",
            "Recall against a ten times denser scan",
            f"VIs are paired one to one, down to {probability(recall['min_probability'].min())}.",
        )
    if len(audit.encounters):
        yield picture(
            figures.listed_against_counted(audit.encounters, subject.pen),
            f"audit-count-{subject.key}",
            "The scan against the Monte Carlo count",
            "A point to an encounter that a random orbit hit, with the count's 95% interval. Small "
            "encounters show only when lucky, so they lie above the line.",
        )

"""`impactbench audit`: a scan measured against a denser scan and a count of random impacts."""

import signal
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from ..monitor.settings import Settings
from . import options
from .console import counted, note, print_table, printable, progress_bar, warn
from .scan import INTERRUPTED, SOME_FAILED

if TYPE_CHECKING:
    from ..runs.audit.audit_file import AuditedObject, AuditFile

MISSES_SHOWN = 10


def audit(
    inputs: options.Inputs,
    out: options.Out,
    until: options.Until = None,
    completeness: options.Completeness = Settings.completeness,
    sampling: options.SamplingRule = Settings.sampling,
    densify: options.Densify = Settings.densify,
    orbits: Annotated[
        int | None,
        typer.Option(
            min=0,
            metavar="N",
            help="The most random orbits of an object; 0 skips the count.  "
            "[default: 1,000,000 where the probability is 1e-4 or more, else 100,000]",
        ),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, metavar="S", help="The seed of the random orbits.")] = 0,
    as_json: Annotated[bool, typer.Option("--json", help="Print audit.json and nothing else.")] = False,
    as_of: options.AsOf = None,
    source: options.Source = "jpl",
    workers: options.Workers = None,
    asteroids: options.Asteroids = Settings.asteroids,
    budget: options.Budget = Settings.budget,
) -> None:
    """Measure what a scan misses, against a ten times denser scan and a Monte Carlo count.

    The folder gets the scan, the denser scan and audit.json. Run the same command again to resume.
    """
    from ..common.json_codec import to_json
    from ..runs.audit.folder_audit import audit_batch
    from ..sources.store.folder import ScanFolder

    store = ScanFolder(out)
    store.require_usable()
    settings = Settings(
        as_of=as_of or store.as_of() or Settings().as_of,
        until=until,
        completeness=completeness,
        sampling=sampling,
        densify=densify,
        asteroids=asteroids,
        budget=budget,
    )
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with progress_bar() as progress:
            document = audit_batch(
                inputs,
                out,
                settings,
                source=source,
                orbits=orbits,
                seed=seed,
                workers=workers,
                progress=progress,
                on_warning=warn,
            )
    except KeyboardInterrupt:
        note(f"interrupted: finished scans are kept in {out}; run the same command to resume")
        raise typer.Exit(INTERRUPTED) from None
    if as_json:
        print(to_json(document, indent=2))
    else:
        _print_recall(document)
        _print_misses(document.objects)
        _print_counts(document.objects)
        print(printable(f"\nAll of it is in {out / 'audit.json'}"))
    for failure in document.failed:
        note(f"failed: {failure.designation}: {failure.reason}")
    if document.failed:
        raise typer.Exit(SOME_FAILED)


def _print_recall(document: "AuditFile") -> None:
    print("Found, of the denser scan's VIs of at least this probability\n")
    rows = [(entry.designation, entry.recall) for entry in document.objects]
    if len(rows) > 1:
        rows.append(("all", document.recall))
    print_table(
        ["object", *(f"{share.min_probability:.0e}" for share in document.recall)],
        ([name, *(f"{s.found:,} of {s.impactors:,}" for s in shares)] for name, shares in rows),
    )


def _print_misses(entries: Sequence["AuditedObject"]) -> None:
    from ..monitor.orbits.timescales import datetime_of

    misses = [(entry.designation, missed) for entry in entries for missed in entry.missed]
    if not misses:
        return
    misses.sort(key=lambda pair: -pair[1].probability)
    print(f"\n{counted(len(misses), 'VI')} missed, the likeliest first\n")
    print_table(
        ["object", "date", "why", "probability"],
        (
            [name, f"{datetime_of(m.mjd_utc):%Y-%m-%d}", m.reason, f"{m.probability:.2e}"]
            for name, m in misses[:MISSES_SHOWN]
        ),
        left=3,
    )


def _print_counts(entries: Sequence["AuditedObject"]) -> None:
    counts = [(entry, entry.monte_carlo) for entry in entries if entry.monte_carlo]
    if not counts:
        return
    print("\nThe total probability beside a count of random impacts\n")
    print_table(
        ["object", "scan", "count", "95% interval", "impacts", "orbits", "traced to a VI", "agrees"],
        (
            [
                entry.designation,
                f"{entry.probability:.2e}",
                f"{count.probability:.2e}",
                "{:.2e} to {:.2e}".format(*count.interval),
                *(f"{number:,}" for number in (count.impacts, count.orbits, count.traced)),
                "yes" if count.agrees else "NO",
            ]
            for entry, count in counts
        ),
    )

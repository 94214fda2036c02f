"""From the names of lists to the scan that referees them."""

import contextlib
import dataclasses
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ... import sources
from ...common.atomic import locked
from ...common.errors import InputError, ServiceError
from ...common.progress import Progress
from ...common.wording import the
from ...monitor.settings import Settings
from ...sources.store.entries import Provenance, Scanned
from ...sources.store.run_file import Run
from ..batch import Batch, Failure, scan_batch
from .changes import Change, Memory, names_of
from .downloads import Downloads
from .gaps import Gap
from .lists import Held, gather_lists, ranked_objects

LISTS, INPUTS, SCAN, MEMORY = "lists", "inputs", "scan", "crosscheck.json"
STARTED = ".impactbench-started"  # there while a run is unfinished; its time is the run's start
RESUMABLE_FOR_S = 24 * 3600.0  # the services recompute their lists daily


@dataclass(frozen=True, eq=False)
class Refereed:
    """The lists, and what became of their objects.

    `scan` is None if not one object could be scanned. `left_out` are the listed objects, the most probable
    first, that were beyond `top` or not among the inputs. `compared` names the lists that `changes` covers.
    """

    lists: list[Held]
    scan: Path | None
    batch: Batch
    entries: list[Scanned]
    left_out: list[str]
    gaps: list[Gap]
    compared: list[str]
    changes: list[Change]


@contextlib.contextmanager
def refereed(
    names: Sequence[str | Path],
    folder: Path,
    inputs: Sequence[str | Path],
    top: int | None,
    progress: Progress,
    on_warning: Callable[[str], None],
    flags: dict[str, Any],
) -> Iterator[Refereed]:
    """Get the lists and scan their objects, with the keywords `flags` of `scan_batch`.

    The run counts as finished only when the block ends. Until then another resumes it: it takes the same
    downloads, and tells the same changes.
    """
    _require_sound(top, flags, on_warning)
    with locked(folder, "crosscheck"):
        earlier, fresh_since = Memory.read(folder / MEMORY, on_warning), _start(folder / STARTED)
        lists, gaps = gather_lists(names, folder / LISTS, fresh_since, progress, on_warning)
        listings = [held.listing for held in lists]
        _require_target(lists, flags.get("target") or Settings.target)
        ranking = ranked_objects(listings)

        def scan(files: Sequence[str | Path], **choice: Any) -> Batch:
            return scan_batch(
                files, folder / SCAN, progress=progress, on_warning=on_warning, **choice, **flags
            )

        if inputs:
            batch = scan(inputs, choose=lambda given: _by_rank(given, ranking)[:top])
            taken = {*batch.scanned, *batch.unchanged, *(failure.designation for failure in batch.failures)}
        else:
            taken = set(wanted := list(ranking.index[:top]))
            systems = [listing.system for listing in listings]
            with Downloads(folder / INPUTS, systems, fresh_since, on_warning) as downloads:
                batch = _scan_downloads(wanted, downloads, scan, progress, on_warning)
            gaps += downloads.gaps
            offline = not downloads.answered and all(
                folder / LISTS not in held.path.parents for held in lists
            )
            if downloads.gaps and offline and not (batch.scanned or batch.unchanged):
                reason = downloads.gaps[0].reason
                raise ServiceError(f"no object's input can be had ({reason}); pass your own as `inputs`")
        gaps += [Gap(failure.designation, "scan", failure.reason) for failure in batch.failures]

        memory, done = earlier.renewed(listings), {*batch.scanned, *batch.unchanged}
        yield Refereed(
            lists=lists,
            scan=folder / SCAN if done else None,
            batch=batch,
            entries=[each for each in Run.read(folder / SCAN).scanned if each.designation in done]
            if done
            else [],
            left_out=list(ranking.index[~(ranking.index.isin(taken) | ranking["alias"].isin(taken))]),
            gaps=gaps,
            compared=[name for name in names_of(listings) if name in earlier.lists],
            changes=memory.changes_since(earlier),
        )
        memory.write(folder / MEMORY)
        (folder / STARTED).unlink()


def _require_sound(top: int | None, flags: dict[str, Any], on_warning: Callable[[str], None]) -> None:
    """Refuse bad arguments now, and not after the downloads."""
    if top is not None and top < 1:
        raise InputError(f"the first {top} objects are none; pass `top=1` or more")
    names = [each.name for each in dataclasses.fields(Settings)]
    Settings(**{name: flags[name] for name in names if flags.get(name) is not None})
    if flags.get("debias") is not None:
        sources.read_bias_table(flags["debias"], on_warning=on_warning)


def _require_target(lists: Sequence[Held], target: str) -> None:
    """The comparison would refuse another body's list too, but only after the scan."""
    for held in lists:
        if held.listing.target != target:
            raise InputError(
                f"{held.path} is of impacts on {the(held.listing.target)}, and a scan for {the(target)} "
                "cannot referee it; pass the list's `target`"
            )


def _start(mark: Path) -> float:
    """The time from which downloads belong to this run: that of an unfinished one, if it is recent."""
    if not (mark.exists() and 0 <= time.time() - mark.stat().st_mtime < RESUMABLE_FOR_S):
        mark.touch()
    return mark.stat().st_mtime


def _by_rank(designations: Sequence[str], ranking: pd.DataFrame) -> list[str]:
    """The most probable first, and last those that no list has."""
    places = {name: place for names in (ranking["alias"], ranking.index) for place, name in enumerate(names)}
    return sorted(designations, key=lambda name: places.get(name, len(ranking)))


def _scan_downloads(
    designations: Sequence[str],
    downloads: Downloads,
    scan: Callable[[list[Path]], Batch],
    progress: Progress,
    on_warning: Callable[[str], None],
) -> Batch:
    """Scan each object's best input, and then the orbits of those whose observations gave no fit."""

    def attempt(names: Sequence[str], get: Callable[[str], Path | None]) -> tuple[Batch, dict[Path, str]]:
        files = {}
        for done, name in enumerate(names):
            progress("downloading the inputs", done, len(names))
            if file := get(name):
                files[file] = name
        try:
            return scan(list(files)) if files else Batch(), files
        except InputError as error:  # every one of them failed
            failures = [
                Failure(name, str(error), Provenance(file.name, None), file) for file, name in files.items()
            ]
            return Batch(failures=failures), files

    first, files = attempt(designations, downloads.best)
    unfitted = {
        files[failure.file]: failure
        for failure in first.failures
        if failure.cause is InputError and failure.file in files and not downloads.is_orbit(failure.file)
    }
    second, _ = attempt(list(unfitted), downloads.orbit)
    saved = [failure for name, failure in unfitted.items() if name in (*second.scanned, *second.unchanged)]
    for failure in saved:
        on_warning(f"{failure.designation} is scanned from an agency's orbit, because {failure.reason}")
    failures = [failure for failure in first.failures if failure not in saved]
    return Batch(first.scanned + second.scanned, first.unchanged + second.unchanged, failures)

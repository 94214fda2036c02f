"""The lists of a crosscheck: downloading and reading them, and ranking their objects."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ...common.errors import InputError, ServiceError
from ...common.progress import Progress
from ...sources import ImpactorList, fetch, read_impactors
from ...sources.services.addresses import service_named
from ...sources.store.snapshot import Snapshot, manifest_of
from .gaps import Gap

WORDS = ("sentry", "neodys", "esa")


@dataclass(frozen=True, eq=False)
class Held:
    """A list that could be had, and where it is."""

    path: Path
    listing: ImpactorList


def gather_lists(
    names: Sequence[str | Path],
    folder: Path,
    fresh_since: float,
    progress: Progress,
    on_warning: Callable[[str], None],
) -> tuple[list[Held], list[Gap]]:
    """Read each path, and download each word into `folder`. It is an error only if no list comes."""
    asked = dict.fromkeys(_word(name) or Path(name) for name in names or WORDS)
    held, gaps, errors = [], [], []
    for name in asked:
        path = name if isinstance(name, Path) else folder / name
        try:
            if isinstance(name, str):
                gaps += _download(name, path, fresh_since, progress, on_warning)
            held.append(Held(path, read_impactors(path)))
        except (InputError, ServiceError) as error:
            errors.append(error)
            reason = str(error)
            if isinstance(error, ServiceError) and manifest_of(path).exists():
                held.append(Held(path, read_impactors(path)))
                reason += f". Its download of {Snapshot.read(path).time[:10]} stands in"
            gaps.append(
                Gap(service_named(name).system if isinstance(name, str) else str(name), "list", reason)
            )
            if len(errors) < len(asked):
                on_warning(f"going on without a new list from {gaps[-1].name}: {reason}")
    if len(errors) == len(asked):
        kind = ServiceError if any(isinstance(error, ServiceError) for error in errors) else InputError
        raise kind("\n  ".join(["no list can be had:", *map(str, errors)]))
    return held, gaps


def ranked_objects(listings: Sequence[ImpactorList]) -> pd.DataFrame:
    """By designation, the most probable first: `probability`, the largest of any list's sum, and `alias`.

    An object that one list has by its number and another by its provisional designation has one row.
    """
    objects = pd.concat([each.objects.table for each in listings if each.objects is not None])
    aliases = objects.groupby("designation")["alias"].first().dropna()
    numbers = dict(zip(aliases, aliases.index, strict=True))
    sums = [each.table.groupby("designation")["probability"].sum() for each in listings]
    stated = objects[objects["status"] == "missing"].set_index("designation")["probability"]
    probability = pd.concat([*sums, stated.fillna(0.0)]).rename(index=numbers).groupby(level=0).max()
    ranking = pd.DataFrame({"probability": probability, "alias": aliases.reindex(probability.index)})
    return ranking.sort_values("probability", ascending=False, kind="stable")


def _word(name: str | Path) -> str | None:
    return name.lower() if isinstance(name, str) and name.lower() in WORDS else None


def _download(
    word: str, path: Path, fresh_since: float, progress: Progress, on_warning: Callable[[str], None]
) -> list[Gap]:
    system, manifest = service_named(word).system, manifest_of(path)
    if Path(word).exists():
        on_warning(f"{word} is downloaded; to read the file or folder of that name, write ./{word}")
    if manifest.exists() and manifest.stat().st_mtime >= fresh_since and not Snapshot.read(path).missing:
        return []
    download = fetch(
        word,
        path,
        progress=lambda stage, *counts: progress(f"{system}: {stage}", *counts),
        on_warning=on_warning,
    )
    gaps = [
        Gap(gap.designation, "impactors", f"{system}: {gap.reason}")
        for gap in download.missing
        if gap.designation
    ]
    if not download.stored:
        reason = f"the new download is incomplete, so that of {Snapshot.read(path).time[:10]} stands in"
        gaps.append(Gap(system, "list", reason))
    return gaps

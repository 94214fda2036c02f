"""How a candidate's search differs from its baseline's. Either change can hide a loss from the check."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import fields

from ..common.wording import counted, probability
from ..sources.store.entries import Scanned
from .check_findings import Finding

HARMLESS = ("as_of",)  # it moves only the hazard scales: a stored scan has its end spelt out


def other_settings(old: Mapping[str, Scanned], new: Mapping[str, Scanned], fails: bool) -> Iterator[Finding]:
    """A finding for each setting that differs, on the objects that both scanned."""
    pairs = Counter((old[name].settings, new[name].settings) for name in old if name in new)
    changes: Counter[str] = Counter()
    for (before, after), objects in pairs.items():
        for name in (field.name for field in fields(before) if field.name not in HARMLESS):
            if getattr(before, name) != getattr(after, name):
                changes[f"{name} was {_shown(getattr(before, name))}, is {_shown(getattr(after, name))}"] += (
                    objects
                )
    for change, objects in changes.items():
        yield Finding("settings", None, f"{change} ({counted(objects, 'object')})", fails=fails)


def grown_remainders(
    old: Mapping[str, Scanned], new: Mapping[str, Scanned], threshold: float, factor: float, fails: bool
) -> Iterator[Finding]:
    """A finding for each object whose remainder grew by over `factor`, and by a guarded probability."""
    for name in (name for name in old if name in new):
        before, after = old[name].remainder, new[name].remainder
        if after > factor * before and after - before >= threshold:
            detail = (
                f"the remainder grew from {probability(before)} to {probability(after)}, "
                f"beside a total of {probability(new[name].probability)}"
            )
            yield Finding("unresolved", name, detail, probability=after, fails=fails)


def _shown(value: object) -> str:
    return f"{value:g}".replace("e-0", "e-") if isinstance(value, float) else str(value)

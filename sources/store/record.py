"""One object's record: a zip archive of JSON members, from which the folder's lists are made."""

import dataclasses
import io
import json
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...common.errors import InputError
from ...common.json_codec import plain, revive, to_json
from ...monitor.orbits.timescales import mjd_of, utc_from_tdb
from ...monitor.scan_results import Scan
from ...monitor.settings import Settings
from .versions import FORMAT_VERSION, engine_digest

Entry = dict[str, Any]  # what run.json says of an object, less its unresolved searches

BULKY = ("impactors", "unresolved", "target_planes", "longest_shower")  # a member each, parsed on demand


class DamagedRecordError(InputError):
    """A record that cannot be read. Scanning its object again replaces it."""


@dataclass(frozen=True)
class Provenance:
    """The input that a result came from. A download has no file, so it has the hash of its orbit."""

    name: str
    sha256: str | None


@dataclass(frozen=True)
class Record:
    """A record's members, as JSON text."""

    members: dict[str, str]

    @classmethod
    def of_scan(
        cls, scan: Scan, provenance: Provenance | None, fingerprint: str | None, seconds: float | None
    ) -> "Record":
        """The record of a scan. Equal fingerprints promise equal results."""
        facts = {field.name: getattr(scan, field.name) for field in dataclasses.fields(scan)}
        bulk = {name: facts.pop(name) for name in BULKY}
        entry = {"designation": scan.designation, "status": "ok", "input": provenance} | facts
        entry |= {
            "settings": stored_settings(scan.settings),
            "engine": engine_digest(),
            "fingerprint": fingerprint,
            "span_mjd_utc": (float(utc_from_tdb(scan.epoch_mjd_tdb)), mjd_of(scan.settings.end)),
            "seconds": seconds,
            "probability": float(scan.probability),
            "impactor_count": len(scan.impactors),
            "unresolved_count": len(scan.unresolved),
        }
        members = {"format_version": FORMAT_VERSION, "entry": entry, **bulk}
        return cls({name: to_json(value) for name, value in members.items()})

    @classmethod
    def read(cls, path: Path) -> "Record":
        """Read a record and verify its checksums."""
        try:
            with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as archive:
                require_known_version(int(archive.read("format_version.json")), path)
                names = ("format_version", "entry", *BULKY)
                return cls({name: archive.read(f"{name}.json").decode() for name in names})
        except InputError:
            raise
        except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, RuntimeError, ValueError):
            raise DamagedRecordError(f"{path} is damaged; scan its object again") from None

    def to_bytes(self) -> bytes:
        """The archive."""
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for name, text in self.members.items():
                archive.writestr(zipfile.ZipInfo(f"{name}.json"), text, zipfile.ZIP_DEFLATED)
        return buffer.getvalue()

    def entry(self) -> Entry:
        """The object's entry in `run.json`."""
        return json.loads(self.members["entry"])

    def scan(self) -> Scan:
        """The scan, as the engine gave it."""
        return revive(Scan, self.entry() | {name: json.loads(self.members[name]) for name in BULKY})


def failed_entry(designation: str, provenance: Provenance, reason: str) -> Entry:
    """The entry of an object that has no result."""
    entry = {"designation": designation, "status": "failed", "input": provenance, "reason": reason}
    return plain(entry | {"warnings": []})


def stored_settings(settings: Settings) -> dict[str, Any]:
    """The settings with their end spelt out, so that two ways to ask for one scan compare equal."""
    return plain(dataclasses.replace(settings, until=settings.end, budget=float(settings.budget)))


def require_known_version(version: object, path: Path) -> None:
    """Raise `InputError` for a file that a later release wrote."""
    if version != FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version!r} and this impactbench reads {FORMAT_VERSION}; "
            "upgrade impactbench"
        )

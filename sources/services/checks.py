"""Whether a reply is what was asked for. Errors come with status 200, so only the content tells.

A message here continues a sentence that starts with the address.
"""

from collections.abc import Iterable

from ...common.errors import InputError
from ...monitor.orbits.orbit import Orbit
from ..orbits.orbit_files import orbits_in
from ..text.decoding import Document, quoted
from ..text.designation import Designation
from ..text.formats import Format, Recognised, recognise
from ..text.jpl import check_signature, complaint
from .failures import AbsentError, BadReplyError, HaltError


def checked_orbit(document: Document, asked: Designation) -> Orbit:
    """The orbit, under the service's own name for the object."""
    found = recognise(document)
    if found.format is Format.NO_RISK_TABLE or "not found" in _complaint(found):
        raise AbsentError("says that it knows no such object")
    require_format(found, "an orbit", Format.OEF, Format.SBDB)
    aliases = []
    if found.format is Format.SBDB:
        require_signature(found, "SBDB")
        reply = found.document.json
        if isinstance(reply.get("orbit"), dict) and not reply["orbit"].get("covariance"):
            raise AbsentError("gives an orbit without a covariance")
        aliases = _sbdb_aliases(reply.get("object"))
    orbits = orbits_in(found)
    if asked.name not in aliases or len(orbits) > 1:
        require_object([orbit.designation for orbit in orbits], asked, "orbit")
    return orbits[0]


def checked_astrometry(reply: Document, asked: Designation) -> None:
    """Make sure that these are the object's observations, to the end of the last."""
    from ..astrometry.observation_files import observations_in
    from ..text.astrometry_signs import recognise_astrometry

    document, layout = recognise_astrometry(reply)
    if layout != "rwo":
        require_format(recognise(reply), "astrometry")
    observations = observations_in(document)
    last_line = document.text.count("\n") + 1
    if any(line == last_line for line, _ in observations.skipped):
        raise BadReplyError("gives astrometry whose last row is cut")
    require_object([observations.designation], asked, "astrometry")


def require_format(found: Recognised, wanted: str, *formats: Format) -> None:
    """Raise `BadReplyError` for any other format."""
    if found.format not in formats:
        if message := _complaint(found):
            raise BadReplyError(f"answers with the error {quoted(message, 200)}")
        beginning = quoted(" ".join(found.document.text[:1000].split()), 80)
        raise BadReplyError(f"gives something other than {wanted} (it begins {beginning})")


def require_signature(found: Recognised, service: str) -> None:
    """Raise `HaltError` if JPL has moved on to a version whose fields may mean something else."""
    if found.document.is_json and isinstance(found.document.json, dict):
        try:
            check_signature(found.document, service)
        except InputError as error:
            raise HaltError(f"has changed ({error})") from None


def require_object(names: Iterable[str], asked: Designation, what: str) -> None:
    """Raise `BadReplyError` for another object's reply, such as that of (2024) for 2024 YR4."""
    if (given := list(names)) != [asked.name]:
        raise BadReplyError(f"gives the {what} of {quoted(', '.join(given))}, not of {asked}")


def _complaint(found: Recognised) -> str:
    is_error = found.format in (Format.JPL_ERROR, Format.SENTRY_NO_OBJECT)
    return (complaint(found.document.json) or "") if is_error else ""


def _sbdb_aliases(body: object) -> list[str | None]:
    if not isinstance(body, dict):
        return []
    others = body["des_alt"] if isinstance(body.get("des_alt"), list) else []
    names = [str(name) for other in others if isinstance(other, dict) for name in other.values()]
    return [Designation.parse(str(body.get("fullname"))).alias, *(Designation.parse(n).name for n in names)]

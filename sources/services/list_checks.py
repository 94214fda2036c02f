"""The checks of `checks`, for risk lists, impactor tables and catalogues."""

import html
import re
from urllib.parse import unquote_plus

from ..lists.file_parts import parts_in
from ..lists.parts import Part
from ..text.decoding import Document
from ..text.designation import Designation
from ..text.formats import Format, Recognised
from ..text.wrappers import Page, is_page
from .checks import require_format, require_object, require_signature
from .failures import AbsentError, BadReplyError

# For each object of a risk list, a text that changes when its row does.
Rows = dict[Designation, str]

_NEODYS_LINK = re.compile(r"""index\.php\?pc=1\.1\.0&(?:amp;)?n=([^"'&>]{1,200})""")
_NEODYS_COUNT = re.compile(r"(\d[\d,]{0,8})\s+NEAs\b[^.]{0,60}\blist")


def checked_rows(found: Recognised, _: Designation) -> Rows:
    """The objects of a risk list."""
    if is_page(found.document) and (rows := _neodys_rows(found.document)):
        return rows
    require_signature(found, "Sentry")
    require_format(found, "a risk list", Format.OBJECT_GRID)
    columns = _only_part(found).objects
    rows_of_values = zip(*columns.values(), strict=True)
    return {
        Designation.parse(str(name)): str(row)
        for name, row in zip(columns["designation"], rows_of_values, strict=True)
    }


def checked_all(found: Recognised, _: Designation) -> dict[Designation, None]:
    """The objects in Sentry's table of every virtual impactor."""
    require_signature(found, "Sentry")
    require_format(found, "a table of virtual impactors", Format.IMPACTOR_GRID)
    return dict.fromkeys(Designation.parse(str(name)) for name in _only_part(found).objects["designation"])


def checked_catalogue(found: Recognised, _: Designation) -> None:
    """Make sure that this is a table of orbits."""
    require_signature(found, "SBDB query")
    require_format(found, "a catalogue", Format.CATALOGUE, Format.OBJECT_GRID)
    if not len(_only_part(found).objects["designation"]):
        raise BadReplyError("gives a catalogue with no object")


def checked_table(found: Recognised, asked: Designation) -> bool:
    """True for the object's table, and false for Sentry's word that it has none."""
    if found.format is Format.SENTRY_NO_OBJECT:
        return False
    if found.format in (Format.NO_RISK_TABLE, Format.PAGE):
        raise AbsentError("gives a page with no impactor table")
    require_signature(found, "Sentry")
    require_format(found, "an impactor table", Format.RISK_TABLE, Format.SENTRY_OBJECT)
    part = _only_part(found)
    require_object(map(str, part.objects["designation"]), asked, "impactor table")
    if found.format is Format.RISK_TABLE and not re.search(r"Based\s+on", found.document.text, re.I):
        raise BadReplyError("gives an impactor table that is cut before its footer")
    if not len((part.impactors or {}).get("designation", ())):
        raise AbsentError("gives an impactor table with no row")
    return True


def _only_part(found: Recognised) -> Part:
    if len(parts := parts_in(found)) != 1:
        raise BadReplyError(f"gives {len(parts)} tables in place of one")
    return parts[0]


def _neodys_rows(document: Document) -> Rows:
    """The page's links name its objects as the service spells them, whatever becomes of its columns."""
    text, rows = document.text, {}
    for link in _NEODYS_LINK.finditer(text):
        row = text[link.end() : link.end() + 2000].lower().partition("</tr")[0]
        rows[Designation.parse(unquote_plus(html.unescape(link[1])))] = row
    stated = _NEODYS_COUNT.search(Page(document).text)
    if stated and len(rows) < int(stated[1].replace(",", "")):
        raise BadReplyError(
            f"gives a risk list that is cut: it announces {stated[1]} objects and has {len(rows)}"
        )
    if rows and not stated and "</table" not in text.lower():
        raise BadReplyError("gives a risk list that is cut before the end of its table")
    return rows

"""Telling astrometry from other files, by content. Every scan passes here, so it imports little."""

import re
from pathlib import Path
from typing import Literal

from ...common.errors import InputError
from .decoding import ZIP_MAGIC, Document
from .wrappers import Page, is_page, out_of_mail, with_text

Layout = Literal["rwo", "xml", "psv", "mpc"]

_MARKS: dict[Layout, str] = {
    "rwo": r"^! Design +K T N|^errmod *=",
    "xml": r"<(?:\w+:)?ades[\s>]",
    "psv": r"(?:^|\|) *obsTime *\||\| *obsTime *$",
    "mpc": r"^.{0,15}\d{4} \d\d [ \d]\d\.\d[\d ]{5}(?:\d\d \d\d[ .].{5,6}[-+]\d\d \d\d|.{45}\w{3} *$)",
}
_HEAD_CHARACTERS = 200_000


def is_astrometry(path: str | Path) -> bool:
    """Whether a file holds observations, even damaged ones."""
    try:
        return recognise_astrometry(Document.read(path))[1] is not None
    except InputError:
        return False


def recognise_astrometry(document: Document) -> tuple[Document, Layout | None]:
    """The file out of any mail or web page, and its layout if it is astrometry."""
    if document.content.startswith(ZIP_MAGIC):
        return document, None
    document = out_of_mail(document)
    if is_page(document) and _layout(document.text) != "xml" and (shown := Page(document).text).strip():
        document = with_text(document, shown)
    return document, _layout(document.text)


def _layout(text: str) -> Layout | None:
    head = text[:_HEAD_CHARACTERS]
    return next((layout for layout, mark in _MARKS.items() if re.search(mark, head, re.M)), None)

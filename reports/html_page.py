"""The report as one HTML file that needs nothing else: no network, no font, no file beside it."""

import base64
import hashlib
import re
from importlib.resources import files

import jinja2
from markupsafe import Markup, escape

from ..common import wording
from .document import SHORT_TABLE_ROWS, Document

TEMPLATES = files(__package__) / "templates"
UNBREAKABLE = re.compile(r"\b\d{4}-\d\d-\d\d\b|\b\d(\.\d{1,3})?e-\d{1,3}\b")


def as_html(document: Document) -> str:
    """The page. Every text is escaped, and the browser is told to run no script but the one for sorting."""
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(
        count=wording.count,
        prose=_prose,
        kind=lambda block: type(block).__name__,
        data_url=lambda svg: f"data:image/svg+xml;base64,{_base64(svg)}",
    )
    script = _template("sort.js")
    page = environment.from_string(_template("report.html.j2")).render(
        report=document,
        figure_numbers=document.figure_numbers,
        printed_rows=SHORT_TABLE_ROWS,
        style=_template("report.css"),
        script=script,
        script_hash=_base64(hashlib.sha256(script.encode()).digest()),
    )
    return page.lstrip()


def _prose(text: str) -> Markup:
    """Escaped text in which no line ends inside a date or a probability."""
    return Markup(UNBREAKABLE.sub(r'<span class="whole">\g<0></span>', str(escape(text))))


def _template(name: str) -> str:
    return (TEMPLATES / name).read_text(encoding="utf-8")


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode("ascii")

"""The report as one HTML file that needs no network, no font and no file beside it."""

import base64
import gzip
import hashlib
import json
import re
from collections.abc import Mapping
from importlib.resources import files
from typing import Any

import jinja2
from markupsafe import Markup, escape

from ..common import wording
from .document import SHORT_TABLE_ROWS, Document
from .references import PAPER, PAPER_URL, object_link, with_flags

TEMPLATES = files(__package__) / "templates"
STYLES = ("page", "tables", "explorer", "print")
# One program, in this order: a page that is opened from disk may not import modules.
SCRIPTS = (
    *("elements", "wording", "address", "catalogue", "filters", "download", "table", "columns"),
    *("chart", "impactor_charts", "scan_charts", "list_views", "object_view", "sort", "main"),
)
FILED_TABLE_ROWS = 50  # of a table that is whole in its file; the search reaches every row
UNBREAKABLE = re.compile(r"\b\d{4}-\d\d-\d\d\b|\b\d(\.\d{1,3})?e-\d{1,3}\b|(?<!\S)--[a-z][a-z\d-]{1,24}")
CODE = re.compile(r"`([\w .=-]+)`")


def as_html(document: Document) -> str:
    """The page. Every text is escaped, and the browser is told to run no script but the page's own."""
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_template),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        count=wording.count,
        prose=_prose,
        object_link=object_link,
        kind=lambda block: type(block).__name__,
        data_url=lambda svg: f"data:image/svg+xml;base64,{_base64(svg)}",
    )
    script = "\n".join(_template(f"scripts/{name}.js") for name in SCRIPTS)
    page = environment.get_template("report.html.j2").render(
        report=document,
        figure_numbers=document.figure_numbers,
        printed_rows=SHORT_TABLE_ROWS,
        filed_rows=FILED_TABLE_ROWS,
        known_objects=set(document.catalogue["objects"]["designation"]["levels"]),
        paper=PAPER,
        paper_url=PAPER_URL,
        catalogue=_packed(document.catalogue),
        style="\n".join(_template(f"{name}.css") for name in STYLES),
        script=script,
        script_hash=_base64(hashlib.sha256(script.encode()).digest()),
    )
    return page.lstrip()


def _prose(text: str, links: Mapping[str, str] | None = None) -> Markup:
    """Escaped text with its links, in which no line ends inside a date, a probability or a flag."""
    if not links:
        whole = UNBREAKABLE.sub(r'<span class="whole">\g<0></span>', str(escape(with_flags(text))))
        return Markup(CODE.sub(r"<code>\1</code>", whole))
    words = "|".join(map(re.escape, sorted(links, key=len, reverse=True)))
    parts = re.split(rf"(?<!\S)({words})(?![\w-])", text)
    link = Markup('<a href="{}">{}</a>')
    return Markup().join(link.format(links[part], part) if part in links else _prose(part) for part in parts)


def _packed(catalogue: Mapping[str, Any]) -> str:
    """JSON, compressed, in base 64: a fifth of the size, and no text in it can end its element."""
    text = json.dumps(catalogue, separators=(",", ":"), allow_nan=False)
    return _base64(gzip.compress(text.encode(), compresslevel=4, mtime=0))


def _template(name: str) -> str:
    return TEMPLATES.joinpath(*name.split("/")).read_text(encoding="utf-8")


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode("ascii")

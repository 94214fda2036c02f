"""A report's folder."""

import contextlib
import json
import os
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from ..common.atomic import write_atomically
from ..common.errors import InputError
from ..compare.export import table_as_csv
from ..stats import Options
from .composing import compose
from .document import Document
from .html_page import as_html
from .markdown import as_markdown
from .report_json import as_json
from .subjects import MAX_OBJECTS, Request, Study, study

PAGE, MARKDOWN, SUMMARY = "report.html", "report.md", "report.json"


def write_report(
    lists: Sequence[str | Path] | str | Path,
    out: str | Path,
    *,
    objects: str | Path | None = None,
    options: Options | None = None,
    max_objects: int = MAX_OBJECTS,
    referee: str | Path | None = None,
) -> Path:
    """Report on one list or several, into the folder `out`, and return the page's path.

    `objects` is a file of inclinations and arcs, for lists that have none. Of each of our own scans, the
    `max_objects` likeliest objects have their target planes and longest shower drawn. `referee`, a scan's
    folder, rules on the disagreements.
    """
    require_folder(Path(out))
    paths = [lists] if isinstance(lists, str | os.PathLike) else lists
    requests = [Request(Path(path)) for path in paths]
    objects_path, referee_path = (Path(path) if path else None for path in (objects, referee))
    found = study(requests, objects_path, options or Options(), max_objects, referee_path)
    return publish(found, compose(found), Path(out))


def require_folder(out: Path) -> None:
    """Refuse a file as a report's folder, before the work is done."""
    if out.exists() and not out.is_dir():
        raise InputError(f"{out} is a file; pass a folder as `out`")


def publish(study: Study, document: Document, out: Path) -> Path:
    """Write a report's files. All are made first, so that a failure leaves an earlier report whole."""
    files: dict[str, bytes | str] = {}
    for picture in document.pictures:
        files |= {f"figures/{picture.name}.svg": picture.svg, f"figures/{picture.name}.png": picture.png}
    for table in document.named_tables:
        files[f"tables/{table.name}.csv"] = table_as_csv(pd.DataFrame(table.rows))
    files |= {MARKDOWN: as_markdown(document), PAGE: as_html(document)}
    files[SUMMARY] = json.dumps(as_json(study, document, list(files)), indent=1, allow_nan=False) + "\n"

    stale = _earlier_files(out) - {out / name for name in files}
    for name, content in files.items():
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        write_atomically(out / name, content)
    for path in stale:
        path.unlink()
    return out / PAGE


def _earlier_files(out: Path) -> set[Path]:
    """The figures and tables that the last report here wrote. Any other file is the user's."""
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
        named = {out / name for name in json.loads((out / SUMMARY).read_bytes())["files"]}
        return named & {*out.glob("figures/*"), *out.glob("tables/*")}
    return set()

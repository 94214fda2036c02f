"""ADES as XML: the standard's documents, and the flat ones that a data frame writes."""

import re
from xml.parsers import expat

from ..text.astrometry_signs import XML_MARK
from ..text.decoding import MAX_NESTING, Document
from ..text.headers import simplified
from .ades import add_records
from .ades_fields import FIELDS
from .collection import Collection

RECORD_TAGS = ("optical", "offset", "occultation", "radar")  # any other element is one if it has a time

_ROOT = re.compile(r"<((?:\w+:)?(?:ades|obsBlock|obsData|optical|radar|data))[\s>]", re.I)
_FIRST_TAG = re.compile(r"<([A-Za-z_][\w:.-]*)[\s>]")
_NO_CONTENT = re.compile(r"<!--.*?(?:-->|\Z)|<\?xml[^>]{0,200}>", re.S)
_CUT = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
}


def without_xml(document: Document) -> tuple[str, list[tuple[int, str]]]:
    """The text with empty lines in place of its XML, and each XML document with its first line."""
    text = document.text
    if "<" not in text or not re.search(XML_MARK, text):
        return text, []
    if (entity := text.find("<!ENTITY")) >= 0:
        raise document.error("ADES has no entities; remove the DOCTYPE", document.lines_at([entity])[0])
    text = _NO_CONTENT.sub(lambda match: "\n" * match[0].count("\n"), text)
    roots = _ROOT if re.search(r"<(?:\w+:)?ades[\s>]", text) else _FIRST_TAG
    rest, documents, end, line = [], [], 0, 1
    while root := roots.search(text, end):
        rest.append(text[end : root.start()])
        line += rest[-1].count("\n")
        closing = re.compile(rf"</{re.escape(root[1])}\s*>").search(text, root.start())
        end = closing.end() if closing else len(text)
        documents.append((line, text[root.start() : end]))
        rest.append("\n" * documents[-1][1].count("\n"))
        line += len(rest[-1])
    return "".join([*rest, text[end:]]), documents


def read_xml(collection: Collection, first_line: int, text: str) -> None:
    """Collect the observations of one XML document."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    # The open elements, each with its line, its text and the fields found in it.
    path: list[tuple[int, list[str], dict[str, str]]] = []

    def start(_: str, attributes: dict[str, str]) -> None:
        line = first_line + parser.CurrentLineNumber - 1
        if len(path) >= MAX_NESTING:
            raise collection.document.error(f"the XML is nested past the limit of {MAX_NESTING} levels", line)
        named = ((FIELDS.get(simplified(name)), value) for name, value in attributes.items())
        path.append((line, [], {name: value for name, value in named if name}))

    def end(tag: str) -> None:
        line, content, record = path.pop()
        name = simplified(tag.rpartition(":")[2])
        if name.endswith("residual"):
            collection.warn(
                "the selection and weights of a residual without its observation are not applied", line
            )
        elif "obsTime" in record or (name in RECORD_TAGS and record):
            add_records(collection, [(line, record)])
        elif path and name in FIELDS:
            path[-1][2][FIELDS[name]] = "".join(content)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda content: path[-1][1].append(content)
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        damage = f"the XML is damaged ({expat.ErrorString(error.code)}); correct it"
        message = "the XML is cut; download it again" if error.code in _CUT else damage
        raise collection.document.error(message, first_line + error.lineno - 1) from None

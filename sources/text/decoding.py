"""The one place where a file becomes text: limits, gzip, encodings and line ends."""

import bisect
import codecs
import gzip
import hashlib
import io
import itertools
import json
import re
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from ...common.errors import InputError

MAX_BYTES = 256 * 2**20  # before and after unzipping; the largest real reply is 12 MB
MAX_NESTING = 64  # of JSON; real replies reach 6
MAX_GZIP_LAYERS = 3  # a browser may zip a download that the server had zipped already

GZIP_MAGIC = b"\x1f\x8b"
ZIP_MAGIC = b"PK\x03\x04"

# UTF-32's mark begins with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What editors and web pages put in place of plain characters. Widths are kept, for fixed columns.
_PLAIN = {"\ufeff": "", "\u200b": "", "\xa0": " ", "\u202f": " ", "\u2009": " ", "\u2212": "-"}
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
# JSON can spell half a character, which could be neither printed nor saved.
_SURROGATES = re.compile(r"(?P<pair>\\\\|\\ud[89ab]\w\w\\ud[c-f]\w\w)|\\ud[89a-f]\w\w", re.I)
_NESTING = frozenset((dict, list))
_COLOURS = re.compile(r"\x1b\[[\d;]{0,20}m")  # of text copied from a terminal


@dataclass(frozen=True, eq=False)
class Document:
    """A file's unzipped content, with the path to name in messages and the hash of the file as stored."""

    path: Path
    content: bytes
    sha256: str

    @classmethod
    def read(cls, path: str | Path) -> "Document":
        """Read a file, or raise `InputError` if it is missing, empty or past the limits."""
        path = Path(path)
        try:
            with path.open("rb") as file:
                if path.stat().st_size > MAX_BYTES:
                    raise too_large(path)
                return cls.of(_just_past_limit(file), path)
        except FileNotFoundError:
            raise InputError(f"{path}: no such file; check the name") from None
        except IsADirectoryError:
            raise InputError(f"{path} is a folder; name a file in it") from None
        except OSError as error:
            raise InputError(f"{path} cannot be read: {error.strerror}") from None

    @classmethod
    def of(cls, stored: bytes, path: Path) -> "Document":
        """The document that a file with these bytes would give."""
        content = _unzip(stored, path)
        if not content or content.isspace():
            raise InputError(f"{path} is empty; download or save it again")
        return cls(path, content, hashlib.sha256(stored).hexdigest())

    @cached_property
    def text(self) -> str:
        """The content decoded, with Unix line ends."""
        try:
            text = _decode(self.content)
        except UnicodeError:
            raise self.error("its encoding is broken, as in a cut file; save it again as UTF-8") from None
        if "\0" in text:
            raise self.error("it is binary or damaged, not text; download it again or save it as CSV")
        if not text.isascii():
            for fancy, plain in _PLAIN.items():
                text = text.replace(fancy, plain)
        if "\x1b" in text:
            text = _COLOURS.sub("", text)
        if not text or text.isspace():
            raise InputError(f"{self.path} is empty; download or save it again")
        return text.rstrip("\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")

    @property
    def is_json(self) -> bool:
        """Whether the text starts as a JSON object or array does."""
        return not self.content.startswith(ZIP_MAGIC) and bool(re.match(r'\s*(\{|\[\s*[\[{"\]])', self.text))

    @cached_property
    def json(self) -> Any:
        """The text parsed as JSON."""
        text = self.text
        if "\\u" in text:
            text = _SURROGATES.sub(lambda match: match["pair"] or "?", text)
        try:
            value = json.loads(text)
        except json.JSONDecodeError as error:
            message = f"the JSON is cut or damaged ({error.msg}); download it again"
            raise self.error(message, error.lineno) from None
        except ValueError:
            raise self.error("the JSON holds a number of thousands of digits; download it again") from None
        except RecursionError:
            pass
        else:
            if _depth(value) <= MAX_NESTING:
                return value
        raise self.error(f"the JSON is nested past the limit of {MAX_NESTING} levels; it is no list or orbit")

    def lines_at(self, offsets: Iterable[int]) -> list[int]:
        """The lines, counted from 1, that these places in the text are on."""
        return [bisect.bisect_left(self._line_ends, offset) + 1 for offset in offsets]

    @cached_property
    def _line_ends(self) -> list[int]:
        return [match.start() for match in re.finditer("\n", self.text)]

    def error(self, message: str, line: int | None = None) -> InputError:
        """An error that names this file and, if given, a line counted from 1."""
        return InputError(f"{self.path}{'' if line is None else f', line {line}'}: {message}")


def read_text(path: str | Path) -> str:
    """A file's text, however it was zipped and encoded, with Unix line ends."""
    return Document.read(path).text


def quoted(value: object, limit: int = 60) -> str:
    """A value from a file or a server, short and without control characters, to show in a message."""
    text = str(value)
    return repr(text if len(text) <= limit else text[:limit] + "...")


def too_large(path: Path) -> InputError:
    """The refusal of a file past `MAX_BYTES`."""
    return InputError(f"{path} is larger than the limit of {MAX_BYTES // 2**20} MB, zipped or not; split it")


def _just_past_limit(stream: io.BufferedIOBase) -> bytes:
    """Read by the megabyte, since one call would reserve the whole limit for every small file."""
    return b"".join(itertools.islice(iter(lambda: stream.read(2**20), b""), MAX_BYTES // 2**20 + 1))


def _unzip(content: bytes, path: Path) -> bytes:
    for _ in range(MAX_GZIP_LAYERS + 1):
        if len(content) > MAX_BYTES:
            raise too_large(path)
        if not content.startswith(GZIP_MAGIC):
            return content
        try:
            content = _just_past_limit(gzip.GzipFile(fileobj=io.BytesIO(content)))
        except (EOFError, OSError, zlib.error):
            raise InputError(f"{path}: the gzip data is cut or damaged; download it again") from None
    raise InputError(f"{path} is zipped more than {MAX_GZIP_LAYERS} times over; unzip it first")


def _decode(content: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return content.decode(encoding)
    head = content[:200]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > 0.4 * len(head):  # UTF-16 without a mark: every other byte of ASCII is zero
            return content.decode(encoding)
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        # Numbers and designations are ASCII, so a wrong guess of the code page can touch neither.
        return content.decode("utf-8", errors="surrogateescape").translate(_WINDOWS_1252)


def _depth(value: object) -> int:
    level: list[Any] = [value] if type(value) in _NESTING else []
    depth = 0
    while level and depth <= MAX_NESTING:
        inner = list(
            itertools.chain.from_iterable(each.values() if type(each) is dict else each for each in level)
        )
        level = list(itertools.compress(inner, map(_NESTING.__contains__, map(type, inner))))
        depth += 1
    return depth

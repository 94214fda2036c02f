"""JPL's table of star-catalogue biases: `bias.dat`, or the archive that it comes in."""

import hashlib
import io
import math
import re
import tarfile
from pathlib import Path

import numpy as np

from ...common.arrays import Floats
from ...monitor.fit.biases import BiasTable
from ..text.decoding import Document

MEMBER = "bias.dat"
NUMBERS_OF_A_CATALOGUE = 4
BASE_TILES = 12  # HEALPix cuts each into NSIDE^2
CATALOGUES_OF_2018 = tuple("abcdegijlmnopqrtuvwLNQRSUY")  # for a table whose header does not list them
CURE = "give the bias.dat of JPL's debias_2018.tgz, or that archive, or pass `debias='jpl'`"

_CATALOGUE_LINE = re.compile(r"^![ \t]*((?:[A-Za-z][ \t]+)+[A-Za-z])[ \t]*$", re.M)
_STATED_TILES = re.compile(r"^![ \t]*NPIX[ \t]*=[ \t]*(\d{1,12})", re.M)
_TAR_MAGIC = slice(257, 262), b"ustar"


def read_bias_file(path: str | Path) -> BiasTable:
    """The table in a file. Its hash is that of `bias.dat` itself, however it was packed."""
    document = _unpacked(Document.read(path))
    listed, stated = _CATALOGUE_LINE.search(document.text), _STATED_TILES.search(document.text)
    catalogues = tuple(listed[1].split()) if listed else CATALOGUES_OF_2018
    values = _numbers(document, NUMBERS_OF_A_CATALOGUE * len(catalogues))
    whole_sky = BASE_TILES * math.isqrt(len(values) // BASE_TILES) ** 2
    if len(values) != (int(stated[1]) if stated else whole_sky) or len(values) != whole_sky:
        raise document.error(f"its {len(values):,} tiles are not the whole sky, so it is cut; {CURE}")
    by_catalogue = values.reshape(len(values), len(catalogues), NUMBERS_OF_A_CATALOGUE)
    return BiasTable(catalogues, by_catalogue, Path(path).name, hashlib.sha256(document.content).hexdigest())


def _unpacked(document: Document) -> Document:
    if document.content[_TAR_MAGIC[0]] != _TAR_MAGIC[1]:
        return document
    try:
        with tarfile.open(fileobj=io.BytesIO(document.content), mode="r:") as archive:
            for member in archive:
                plain = member.isfile() and not member.issparse()
                if plain and Path(member.name).name == MEMBER and (file := archive.extractfile(member)):
                    return Document.of(file.read(), document.path / MEMBER)
    except tarfile.TarError:
        raise document.error("the archive is cut or damaged; download it again") from None
    raise document.error(f"the archive has no {MEMBER}; {CURE}")


def _numbers(document: Document, count: int) -> Floats:
    rows = []
    for line, text in enumerate(document.text.split("\n"), start=1):
        if words := text.partition("!")[0].split():
            try:
                rows.append(np.array(words, dtype=float))
            except ValueError:
                rows.append(np.array([]))
            if len(rows[-1]) != count or not np.isfinite(rows[-1]).all():
                raise document.error(f"a row of a table of biases has {count} numbers; {CURE}", line)
    if not rows:
        raise document.error(f"it has no rows; {CURE}")
    return np.array(rows)

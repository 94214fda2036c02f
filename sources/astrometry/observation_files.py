"""Reading observations from a file of any format."""

from pathlib import Path

from ...monitor.fit.observations import Observations
from ..text.astrometry_signs import recognise_astrometry
from ..text.decoding import Document
from ..text.formats import recognise
from .ades import read_psv, read_xml
from .collection import Collection
from .mpc import read_mpc
from .rwo import read_rwo

_READERS = {"rwo": read_rwo, "mpc": read_mpc, "psv": read_psv, "xml": read_xml}


def read_observations(path: str | Path) -> Observations:
    """One object's astrometry from an .rwo, MPC 80-column or ADES file, with the rows that are of no use."""
    return observations_in(Document.read(path))


def observations_in(stored: Document) -> Observations:
    """The astrometry of a file that has been read, or of a service's reply."""
    document, layout = recognise_astrometry(stored)
    if layout is None:
        raise recognise(stored).refusal("observations", "give an .rwo, MPC 80-column or ADES (PSV, XML) file")
    collection = Collection(document)
    _READERS[layout](collection)
    return collection.observations()

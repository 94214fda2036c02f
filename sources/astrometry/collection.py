"""Gathering a file's rows: those that can be used, and the reason for each that cannot."""

import contextlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from ...common.errors import InputError
from ...monitor.fit.observations import Observation, Observations, Optical
from ..text.decoding import Document
from ..text.designation import Designation
from .fields import Unusable

MAX_ROWS = 200_000  # usable or not; the best-observed asteroids have about 20,000
LONGEST_NAME = 60


class Collection:
    """What a reader has found so far."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self._rows: dict[object, Observation] = {}
        self._skipped: list[tuple[int, str]] = []
        self._line = 0

    @contextlib.contextmanager
    def row(self, line: int) -> Iterator[None]:
        """Read the row that starts at this line. `Unusable` skips it; an `InputError` ends the reading."""
        self._line = line
        try:
            if len(self._rows) + len(self._skipped) >= MAX_ROWS:
                raise InputError(f"the file has more rows than the limit of {MAX_ROWS:,}; give one object's")
            yield
        except Unusable as reason:
            self._skipped.append((line, str(reason)))
        except InputError as error:
            raise self.document.error(str(error), line) from None

    def add(self, name: str, row: Observation) -> None:
        """Keep an observation of the present row."""
        if len(name := name.strip()) > LONGEST_NAME:
            raise Unusable(f"the name is longer than {LONGEST_NAME} characters")
        measure = (row.ra_deg, row.dec_deg) if isinstance(row, Optical) else (row.kind, row.value)
        # A copy would count twice, and make the orbit look better known than it is.
        if (key := (row.mjd_utc, row.site, measure)) in self._rows:
            raise Unusable("it repeats an earlier row")
        self._rows[key] = replace(row, name=str(Designation.parse(name)), line=self._line)

    def observations(self) -> Observations:
        """The rows, under the name that is official and most used."""
        rows, skipped = tuple(self._rows.values()), tuple(sorted(self._skipped))
        if not rows:
            line, reason = skipped[0] if skipped else (None, "the file ends before its first row")
            raise self.document.error(f"no observation can be used ({reason}); download it again", line)
        counts = Counter(row.name for row in rows if row.name)
        official = [name for name in counts if Designation.parse(name).official]
        numbers = [name for name in official if name.isdigit()]
        if len(numbers) > 1:
            line = next(row.line for row in rows if row.name == numbers[1])
            message = f"two objects in one file, {numbers[0]} and {numbers[1]}; give each a file of its own"
            raise self.document.error(message, line)
        unnamed = self.document.path.name.split(".")[0]
        name = max(numbers or official or counts, key=counts.__getitem__, default=unnamed)
        return Observations(name, rows, skipped, str(self.document.path))

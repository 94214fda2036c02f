"""Which replies make up the download of a risk list, or of named objects."""

import contextlib
import functools
from collections.abc import Callable, Sequence
from typing import TypeVar

from ...common.atomic import write_atomically
from ...common.errors import ServiceError
from ...common.progress import Progress, silent
from ..store.snapshot import Missing, Role, Stored
from ..text.decoding import quoted
from ..text.designation import Designation
from .addresses import Address, Service
from .asking import Check, ask, no_orbit
from .cache import Cache
from .checks import checked_astrometry, checked_orbit
from .client import Client
from .failures import AbsentError, BadReplyError, ReplyError
from .gathered import Gathered
from .list_checks import Rows, checked_all, checked_catalogue, checked_rows, checked_table
from .neodys import TableLinks, checked_page

T = TypeVar("T")


class Gathering(Gathered):
    """A download from JPL, ESA or NEODyS."""

    def __init__(
        self,
        service: Service,
        client: Client,
        unfinished: Cache,
        astrometry: bool,
        progress: Progress | None,
        on_warning: Callable[[str], None],
    ) -> None:
        super().__init__()
        self._service, self._client, self._unfinished = service, client, unfinished
        self._astrometry = [service.astrometry] if astrometry and service.astrometry else []
        self._progress, self._on_warning = progress or silent, on_warning
        self._links = TableLinks(client, service)
        self._check_table = checked_page if service.object_page else checked_table

    def take_list(self, orbits: bool) -> None:
        """Take the risk list, every object's VIs, and the catalogue that has their inclinations."""
        self._progress("the risk list", 0, 1)
        rows = dict(self._listed)
        if address := self._service.all_impactors:
            self._progress("the virtual impactors", 0, 1)
            rows |= self._take_all_impactors(address)
        self.objects = [str(designation) for designation in rows]
        self._progress("the catalogue", 0, 1)
        self._take_optional("catalogue", self._service.catalogue, checked_catalogue, Cache.of_user())
        for done, (designation, row) in enumerate(rows.items()):
            self._progress("objects", done, len(rows))
            if not self._service.all_impactors:
                self._take_table(designation, row)
            if orbits:
                self._take("orbit", self._service.orbit, checked_orbit, designation, row)
            if self._astrometry:
                self._take("astrometry", self._astrometry, checked_astrometry, designation, row)
        absent = [gap for gap in self.missing if gap.role == "impactors"]
        if len(absent) == len(rows):
            raise ServiceError(f"not one object's virtual impactors came: {absent[0].reason}")
        if not self._service.all_impactors:
            self._ask_again(absent, rows)

    def take_named(self, designations: Sequence[Designation]) -> None:
        """Take each object's orbit and VIs."""
        unknown = 0
        for done, asked in enumerate(designations):
            self._progress("objects", done, len(designations))
            designation, known = self._take_named_orbit(asked)
            unknown += known is False
            if str(designation) not in self.objects:
                self.objects.append(str(designation))
                self._take_named_table(designation, exists=bool(known))
                if self._astrometry and known is not False:
                    self._take("astrometry", self._astrometry, checked_astrometry, designation)
        self._require_something(all_unknown=unknown == len(designations))

    @functools.cached_property
    def _listed(self) -> Rows:
        """The risk list. It is never taken from a cache, because it decides what else may be."""
        rows = self._keep("risk_list", [self._service.risk_list], checked_rows, None)
        if not rows:
            raise BadReplyError(f"the risk list of {self._service.system} has no object")
        if address := self._service.special_list:
            rows |= self._take_optional("special_list", [address], checked_rows, None) or {}
        return rows

    def _take_all_impactors(self, address: Address) -> Rows:
        """Take the one reply with every VI, and give the objects that joined after the list was sent."""
        edition = self.replies[0].sha256
        covered = self._keep("all_impactors", [address], checked_all, self._unfinished, None, edition)
        for designation in self._listed:
            if designation not in covered:
                reason = "it is on the risk list, but the table of all virtual impactors has no row of it"
                self.missing.append(Missing("impactors", str(designation), reason))
        return {designation: "" for designation in covered if designation not in self._listed}

    def _take_table(self, designation: Designation, row: str) -> None:
        addresses = self._links.addresses(designation, row)
        self._take("impactors", addresses, self._check_table, designation, row)

    def _ask_again(self, gaps: Sequence[Missing], rows: Rows) -> None:
        """Ask once more for the tables that failed: in a long run, a few do for no reason."""
        for done, gap in enumerate(gaps):
            self._progress("objects that failed", done, len(gaps))
            self.missing.remove(gap)
            self._failures = []
            designation = Designation.parse(gap.designation)
            self._take_table(designation, rows[designation])

    def _take_named_orbit(self, asked: Designation) -> tuple[Designation, bool | None]:
        """The service's name for an object, and whether it knows the object; None if it failed to say."""
        try:
            answer = ask(self._client, self._service.orbit, checked_orbit, self._unfinished, asked)
        except AbsentError as error:
            self.missing.append(Missing("orbit", str(asked), no_orbit(self._service, asked, error)))
            return asked, False
        except BadReplyError as error:
            self._fail("orbit", asked, error)
            return asked, None
        designation = Designation.parse(answer.value.designation)
        if str(designation) not in self.objects:
            self._store(
                Stored.of(answer.reply, "orbit", str(designation), answer.ending), answer.reply.content
            )
        return designation, True

    def _take_named_table(self, designation: Designation, exists: bool) -> None:
        """Take the VIs. That there are none is believed only of an object whose orbit came."""
        addresses = self._links.addresses(designation)
        try:
            try:
                answer = ask(self._client, addresses, self._check_table, self._unfinished, designation)
            except AbsentError:
                # ESA and NEODyS say "no table" when they fail, too. Only their list tells which it is.
                if not exists or self._service.all_impactors or not self._surely_unlisted(designation):
                    raise
                self.unlisted.append(str(designation))
                return
            if not (answer.value or exists):
                raise AbsentError(f"{answer.reply.address} knows no such object")
        except AbsentError as error:
            self._miss("impactors", designation, error)
        except BadReplyError as error:
            self._fail("impactors", designation, error)
        else:
            stored = Stored.of(answer.reply, "impactors", str(designation), answer.ending)
            self._store(stored, answer.reply.content)
            self.unlisted += [] if answer.value else [str(designation)]

    def _surely_unlisted(self, designation: Designation) -> bool:
        return designation not in self._listed and all(gap.role != "special_list" for gap in self.missing)

    def _take(
        self, role: Role, addresses: Sequence[Address], check: Check[T], subject: Designation, row: str = ""
    ) -> None:
        """Take something of one object. A stopped run's reply serves while the object's row is unchanged."""
        if not subject.official:
            reason = f"the list names {quoted(subject)}, which is no designation and was not asked for"
            self.missing.append(Missing(role, str(subject), reason))
            return
        try:
            self._keep(role, addresses, check, self._unfinished, subject, row)
        except (AbsentError, BadReplyError) as error:
            self._fail(role, subject, error)

    def _take_optional(
        self, role: Role, addresses: Sequence[Address], check: Check[T], cache: Cache | None
    ) -> T | None:
        try:
            return self._keep(role, addresses, check, cache)
        except (AbsentError, BadReplyError) as error:
            self.missing.append(Missing(role, "", str(error)))
            return None

    def _keep(
        self,
        role: Role,
        addresses: Sequence[Address],
        check: Check[T],
        cache: Cache | None,
        subject: Designation | None = None,
        edition: str = "",
    ) -> T:
        answer = ask(self._client, addresses, check, cache, subject or Designation(role), edition)
        self._store(Stored.of(answer.reply, role, str(subject or ""), answer.ending), answer.reply.content)
        return answer.value

    def _evidence(self, role: Role, designation: Designation, error: ReplyError) -> str:
        """Keep a page of unconfirmed layout that could not be read, and say where."""
        if role == "impactors" and self._service.object_page and error.content:
            page = self._unfinished.folder / f"{designation.compact}.html"
            with contextlib.suppress(OSError):
                page.parent.mkdir(exist_ok=True)
                write_atomically(page, error.content)
                return f"; if {page} shows a table, send that file to impactbench's authors"
        return ""

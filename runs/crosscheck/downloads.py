"""Each object's input, from the best service that has it, kept as a file such as `2024YR4.esa.rwo`."""

import contextlib
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ...common.atomic import write_atomically
from ...common.errors import InputError, ServiceError
from ...sources.services.addresses import ESA, MPC, NEODYS, SENTRY, Host, Service
from ...sources.services.asking import Answer, ask
from ...sources.services.checks import checked_astrometry, checked_orbit
from ...sources.services.client import Client
from ...sources.services.failures import AbsentError, HaltError
from ...sources.services.gathered import is_down
from ...sources.services.mpc import ask_mpc
from ...sources.text.decoding import Document
from ...sources.text.designation import Designation
from ..batch.files import contents_of
from ..batch.subjects import Subject
from .gaps import Gap


@dataclass(frozen=True)
class Source:
    """One service's observations or orbits. `mark` stands in the names of its files."""

    mark: str
    host: Host
    ask: Callable[[Client, Designation], Answer]


def _rwo(service: Service) -> Source:
    addresses = [service.astrometry] if service.astrometry else []
    return Source(
        service.system.lower(),
        service.host,
        lambda client, name: ask(client, addresses, checked_astrometry, None, name),
    )


def _orbit(service: Service) -> Source:
    return Source(
        f"{service.host.name.lower()}-orbit",
        service.host,
        lambda client, name: ask(client, service.orbit, checked_orbit, None, name),
    )


FROM_MPC = Source("mpc", MPC, lambda client, name: ask_mpc(client, None, name))


class Downloads(contextlib.ExitStack):
    """The inputs in a folder, and the services that renew them. Use it in a `with` block.

    `systems` are those of the lists, whose services are asked first. A file that was written or confirmed
    after `fresh_since` is not asked for again.
    """

    def __init__(
        self, folder: Path, systems: Sequence[str], fresh_since: float, on_warning: Callable[[str], None]
    ) -> None:
        super().__init__()
        self._folder, self._fresh_since, self._on_warning = folder, fresh_since, on_warning
        order = [*systems, "ESA", "NEODyS", "Sentry"]
        services = sorted((ESA, NEODYS, SENTRY), key=lambda service: order.index(service.system))
        self._rwos = [_rwo(service) for service in services if service.astrometry]
        self._orbits = [_orbit(service) for service in services]
        hosts = (MPC, *(service.host for service in services))
        self._clients = {
            host: self.enter_context(contextlib.closing(Client(host, on_warning))) for host in hosts
        }
        self._failures: dict[Host, list[ServiceError]] = defaultdict(list)  # since its last answer
        folder.mkdir(exist_ok=True)
        self._files = {path.stem: path for path in folder.iterdir()}
        self.gaps: list[Gap] = []
        self.answered = False

    def best(self, designation: str) -> Path | None:
        """An agency's .rwo, which carries its weights; else the MPC's observations; else an orbit."""
        return self._first(designation, [self._rwos, [FROM_MPC], self._orbits])

    def orbit(self, designation: str) -> Path | None:
        """An agency's orbit."""
        return self._first(designation, [self._orbits])

    @staticmethod
    def is_orbit(file: Path) -> bool:
        """Whether one of these files holds an orbit."""
        return file.stem.endswith("-orbit")

    def _first(self, designation: str, tiers: Sequence[Sequence[Source]]) -> Path | None:
        """Among equals the source of the last run comes first, because another's file means another scan."""
        name, reasons = Designation.parse(designation), []
        if not name.official:
            self.gaps.append(Gap(designation, "input", "it is no designation, so no service was asked"))
            return None
        for tier in tiers:
            for source in sorted(tier, key=lambda source: self._earlier(name, source) is None):
                earlier = self._earlier(name, source)
                if earlier and earlier.stat().st_mtime >= self._fresh_since:
                    return earlier
                try:
                    return self._kept(name, source, self._answer(name, source))
                except ServiceError as error:
                    if earlier and not isinstance(error, AbsentError):
                        self.gaps.append(Gap(designation, "input", f"{error}; {earlier} stands in"))
                        return earlier
                    reasons.append(str(error))
        self.gaps.append(Gap(designation, "input", "; ".join(dict.fromkeys(reasons))))
        return None

    def _earlier(self, name: Designation, source: Source) -> Path | None:
        return self._files.get(f"{name.compact}.{source.mark}")

    def _answer(self, name: Designation, source: Source) -> Answer:
        failures = self._failures[source.host]
        if is_down(failures):
            raise HaltError(f"{source.host.name} was not asked, since it had stopped answering")
        try:
            answer = source.ask(self._clients[source.host], name)
        except AbsentError:
            failures.clear()
            raise
        except ServiceError as error:
            failures.append(error)
            if is_down(failures):
                self._on_warning(f"{source.host.name} is left alone for the rest of this run: {error}")
            raise
        failures.clear()
        self.answered = True
        return answer

    def _kept(self, name: Designation, source: Source, answer: Answer) -> Path:
        """The answer's file. An agency rewrites the residuals of an .rwo, which is no new input."""
        path = self._folder / f"{name.compact}.{source.mark}{answer.ending}"
        earlier = self._earlier(name, source)
        if earlier and _says_the_same(earlier, answer.reply.content):
            earlier.touch()
            return earlier
        write_atomically(path, answer.reply.content)
        if earlier and earlier != path:
            earlier.unlink()
        self._files[path.stem] = path
        return path


def _says_the_same(file: Path, content: bytes) -> bool:
    if file.read_bytes() == content:
        return True
    with contextlib.suppress(InputError):
        old, new = (
            contents_of(document)[0] for document in (Document.read(file), Document.of(content, file))
        )
        return Subject(old).digest() == Subject(new).digest()
    return False

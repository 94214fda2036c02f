"""A service's reply, and the ways in which there can be none."""

import datetime as dt
import hashlib
from dataclasses import dataclass

from ..errors import ServiceError


@dataclass(frozen=True)
class Reply:
    """The bytes that came from an address, and when."""

    address: str
    time: dt.datetime
    content: bytes

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


class AbsentError(ServiceError):
    """The service answers that it has no such thing."""


class BadReplyError(ServiceError):
    """One request went wrong, and may go right when it is repeated."""

    def __init__(self, message: str, retry_after_s: float = 0.0) -> None:
        super().__init__(message)
        self.retry_after_s = retry_after_s


class UnreachableError(BadReplyError):
    """No answer came at all."""


class HaltError(ServiceError):
    """Any further request would be rude, unsafe or in vain."""

"""The ways in which a service gives no reply."""

from ...common.errors import ServiceError


class ReplyError(ServiceError):
    """A request gave nothing of use. `content` is the reply, if one came and was refused."""

    content = b""


class AbsentError(ReplyError):
    """The service answers that it has no such thing."""


class BadReplyError(ReplyError):
    """One request went wrong, and may go right when it is repeated."""

    def __init__(self, message: str, retry_after_s: float = 0.0) -> None:
        super().__init__(message)
        self.retry_after_s = retry_after_s


class UnreachableError(BadReplyError):
    """No answer came at all."""


class HaltError(ServiceError):
    """Any further request would be rude, unsafe or in vain."""

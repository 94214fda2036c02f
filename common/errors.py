"""The two errors that a user meets."""


class InputError(ValueError):
    """Bad input. The message says what is wrong, where, and what to do about it."""


class ServiceError(RuntimeError):
    """A service could not be reached, or gave a reply that cannot be used."""

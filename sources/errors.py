"""The error that only waiting, or the service's keepers, can cure."""


class ServiceError(RuntimeError):
    """A service could not be reached, or gave a reply that cannot be used."""

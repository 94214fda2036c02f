"""The error that a user can cure."""


class InputError(ValueError):
    """Bad input. The message says what is wrong, where, and what to do about it."""

"""How long work reports its progress."""

from collections.abc import Callable

Progress = Callable[[str, int, int], None]  # a stage's name, the steps done in it, and their total


COMPILING = "compiling the engine, about a minute, once after an install"  # a stage that shows no steps


def silent(stage: str, done: int, total: int) -> None:
    """The `Progress` of a caller who wants none."""

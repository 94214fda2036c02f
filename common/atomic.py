"""Writing files so that a kill, a power cut or a full disk leaves the old content or the new."""

import contextlib
import os
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from .errors import InputError

UNFINISHED = ".*.unfinished"  # what a kill can leave behind


@contextlib.contextmanager
def replacing(*paths: Path) -> Iterator[list[BinaryIO]]:
    """Open files that take the place of `paths`, but only once all of them are safely on the disk."""
    drafts = [path.with_name(UNFINISHED.replace("*", uuid.uuid4().hex)) for path in paths]
    try:
        with contextlib.ExitStack() as stack:
            files: list[BinaryIO] = [stack.enter_context(draft.open("xb")) for draft in drafts]
            yield files
            for file in files:
                file.flush()
                os.fsync(file.fileno())
        for draft, path in zip(drafts, paths, strict=True):
            draft.replace(path)
    except OSError as error:
        if error.filename is None or error.filename in map(str, drafts):
            error.filename, error.filename2 = str(paths[0]), None  # the user knows no draft
        raise
    finally:
        for draft in drafts:
            with contextlib.suppress(OSError):
                draft.unlink()


@contextlib.contextmanager
def locked(folder: Path, writer: str = "run") -> Iterator[None]:
    """Make the folder, and keep any other `writer` out of it. The system frees the lock of a killed one."""
    from filelock import FileLock, Timeout

    require_folder(folder)
    folder.mkdir(parents=True, exist_ok=True)
    try:
        held = FileLock(folder / ".impactbench.lock").acquire(blocking=False)
    except Timeout:
        raise InputError(
            f"another {writer} is writing to {folder}; wait for it to end, or pass another `folder`"
        ) from None
    with held:
        yield


def require_folder(folder: Path) -> None:
    """Refuse a file in the place of a folder."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; pass a folder as `folder`")


def write_atomically(path: Path, content: bytes | str) -> None:
    """Write one file whole or not at all. Text is written as UTF-8."""
    with replacing(path) as (file,):
        file.write(content.encode() if isinstance(content, str) else content)

"""Writing files so that a kill, a power cut or a full disk leaves the old content or the new."""

import contextlib
import os
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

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


def write_atomically(path: Path, content: bytes | str) -> None:
    """Write one file whole or not at all. Text is written as UTF-8."""
    with replacing(path) as (file,):
        file.write(content.encode() if isinstance(content, str) else content)

"""Writing a file whole or not at all."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO
from uuid import uuid4

from pim.base.errors import InputError

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """Open a file to write to. Afterwards `path` is either complete or as it was before."""
    target = path.resolve()  # a link keeps pointing at the file
    draft = target.with_name(f".{uuid4().hex}.part")
    try:
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path} ({cause_of(error)}): choose another place.") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def cause_of(error: OSError) -> str:
    return "the disk is full" if error.errno in NO_ROOM else error.strerror or str(error)


def write_atomically(path: Path, content: bytes) -> None:
    with whole_file(path) as file:
        file.write(content)

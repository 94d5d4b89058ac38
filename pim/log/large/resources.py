"""Running out of disk or memory: a clear message, and no half-written file."""

import errno
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO
from uuid import uuid4

from pim.errors import InputError

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """A file to write to. Afterwards `path` is either complete or as it was before."""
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
        raise InputError(f"Cannot write {path} ({_cause(error)}): choose another place.") from error
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def temporary_space() -> Iterator[None]:
    """Around work on a temporary file."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"This log is sorted in the temporary folder {tempfile.tempdir or ''}, which failed ({_cause(error)}): "
            "free some space there, or name another folder in the environment variable TMPDIR."
        ) from error


def _cause(error: OSError) -> str:
    return "the disk is full" if error.errno in NO_ROOM else error.strerror or str(error)

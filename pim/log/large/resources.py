"""Running out of disk or memory: a clear message, and no half-written file."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from pim.errors import InputError

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the name `path` only once it is complete."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        cause = "the disk is full" if error.errno in NO_ROOM else (error.strerror or str(error)).lower()
        raise InputError(f"{path} was not written ({cause}): choose another place for it.") from error
    finally:
        with suppress(OSError):
            draft.unlink()

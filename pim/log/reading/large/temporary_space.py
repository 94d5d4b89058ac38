"""A clear message where the temporary folder fails."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from pim.base.errors import InputError
from pim.base.files import cause_of


@contextmanager
def temporary_space() -> Iterator[None]:
    """Around work on a temporary file."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"This log is sorted in the temporary folder {tempfile.tempdir or ''}, which failed ({cause_of(error)}): "
            "free some space there, or name another folder in the environment variable TMPDIR."
        ) from error

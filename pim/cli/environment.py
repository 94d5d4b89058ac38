"""What every command settles before it starts: the encoding of its output, and room in memory."""

import codecs
import importlib
import io
import os
import sys

from pim.base.errors import InputError

LEAST_ADDRESS_SPACE = 1_000_000_000  # bytes; the libraries alone map about 700 MB

_PLAIN = {"→": "->", "…": "...", "“": '"', "”": '"', "−": "-", "–": "-", "×": "x", "·": "-", "≥": ">=", "≤": "<="}


def prepare_output() -> None:
    """Make sure that no output is lost in silence.

    Output that is redirected on Windows is in a code page, which lacks our arrows and many names. And unbuffered
    output drops what a full disk does not take, whereas a buffer raises an error.
    """
    codecs.register_error("pim", _spelled_out)
    if isinstance(raw := getattr(sys.stdout, "buffer", None), io.RawIOBase):
        sys.stdout = io.TextIOWrapper(io.BufferedWriter(raw), sys.stdout.encoding, line_buffering=True)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="pim")


def _spelled_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = error.object[error.start : error.end]
    return "".join(_PLAIN.get(sign) or sign.encode("ascii", "backslashreplace").decode() for sign in lacking), error.end


def check_address_space() -> None:
    """numba loads OpenBLAS, which waits for ever if it finds no memory. Under a limit, it therefore goes first."""
    if sys.platform == "win32":
        return
    import resource

    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    if limit == resource.RLIM_INFINITY:
        return
    if limit < LEAST_ADDRESS_SPACE:
        raise InputError(
            f"The memory of this process is limited to {limit // 10**6:,} MB, and at least "
            f"{LEAST_ADDRESS_SPACE // 10**6:,} MB are needed; raise the limit (ulimit -v)."
        )
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # It maps memory for each thread.
    importlib.import_module("scipy.linalg")

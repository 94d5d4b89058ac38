"""Kernels are the hot loops: Python functions on arrays, which numba compiles to machine code.

Compiling all of them takes about two minutes, once after an install. Nobody waits for that. A kernel whose machine
code is not on disk yet runs as the plain Python that it is, while `pim.compiling` fills the disk in the background.
Only a kernel that has too much work for plain Python is compiled on the spot.
"""

import logging
import os
import re
import subprocess
import sys
import threading
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, cached_property, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.cpu import CPUTargetOptions

from pim.base import uncompiled

MOST_UNCOMPILED_SECONDS = 5.0  # for each kernel in all, which is about as long as compiling it takes
MOST_UNCOMPILED_ITEMS = 1_000_000  # in the arrays of one call

Function = TypeVar("Function", bound=Callable[..., Any])
_IMPORT = re.compile(r"^from (pim[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_ROOT = Path(__file__).parents[2]
# numba compiles a helper anew for each constant that it is given. `integer(1)` is a 1 like any other number.
integer = cast(Callable[[int], int], numba.int64)

_compiling_here = threading.Lock()
_always_compiles = False


def kernel(function: Function) -> Function:
    """Mark a function that Python calls. Its machine code is kept on disk, and other threads run while it does."""
    return cast(Function, Kernel(function, MOST_UNCOMPILED_SECONDS))


def heavy_kernel(function: Function) -> Function:
    """Mark a kernel that is too slow as plain Python even on a small log."""
    return cast(Function, Kernel(function, 0))


def subroutine(function: Function) -> Function:
    """Mark a helper that only kernels call and that allocates. It is cached as part of them."""
    options: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


def inner(function: Function) -> Function:
    """Mark a helper that only kernels call and that allocates nothing.

    It skips reference counting, which would cost more than most helpers do.
    """
    options: dict[str, Any] = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    if hasattr(CPUTargetOptions, "_nrt"):  # This is private to numba. Without it, kernels are only slower.
        options["_nrt"] = False
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


def is_compiling() -> bool:
    """Tell whether some work is waiting for a kernel to be compiled on the spot."""
    return _compiling_here.locked()


@contextmanager
def compiling_everything() -> Iterator[None]:
    """Compile each kernel that is called within this block, however little work it has."""
    global _always_compiles
    before, _always_compiles = _always_compiles, True
    try:
        yield
    finally:
        _always_compiles = before


class Kernel:
    """A function that runs as machine code where there is some, and as plain Python until then."""

    def __init__(self, function: Callable[..., Any], uncompiled_seconds: float) -> None:
        update_wrapper(self, function)
        # numba notices changes to the kernel's own file only, but it also compiles in the helpers of other files.
        function.__qualname__ += f"_{_checksum(Path(function.__code__.co_filename)):08x}"
        options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
        self.compiled: Any = numba.njit(**options)(function)
        self.py_func, self._numba_type_ = function, self.compiled._numba_type_  # These let one kernel call another.
        self._seconds_left = uncompiled_seconds
        self._disk: _DiskCache | None = None
        with suppress(RuntimeError):  # No folder can be written to.
            self._disk = self.compiled._cache = _DiskCache(function)

    def __call__(self, *arguments: Any) -> Any:
        try:
            if self.compiled.overloads or self._is_ready_on_disk():
                return self.compiled(*arguments)
            if self._disk and not _always_compiles:
                _compile_in_background()
            if _always_compiles or self._seconds_left <= 0 or _items(arguments) > MOST_UNCOMPILED_ITEMS:
                if not _always_compiles:
                    _say_why_it_takes_long()
                with _compiling_here:
                    self.compiled.compile(tuple(map(numba.typeof, arguments)))
                return self.compiled(*arguments)
        except SystemError as error:  # This is how numba reports a Ctrl-C that arrives as it hands a result over.
            raise _first_cause(error) from None
        return self.run_uncompiled(*arguments)

    def run_uncompiled(self, *arguments: Any) -> Any:
        began = time.thread_time()
        result = uncompiled.call(self._plain_copy, arguments)
        self._seconds_left -= time.thread_time() - began
        return result

    def _is_ready_on_disk(self) -> bool:
        """While another thread compiles, loading would have to wait for it, as numba has one lock for both."""
        return self._disk is not None and not is_compiling() and self._disk.is_filled()

    @cached_property
    def _plain_copy(self) -> Callable[..., Any]:
        return uncompiled.plain_copy(self.py_func, {})


class _DiskCache(FunctionCache):
    """numba's cache of machine code, which lies beside the source or, failing that, in the user's cache folder."""

    def is_filled(self) -> bool:
        return bool(self._cache_file._load_index())

    def save_overload(self, signature: Any, code: Any) -> None:
        with suppress(OSError):  # On a full disk the code serves this process alone.
            super().save_overload(signature, code)


def _items(argument: Any) -> int:
    return sum(map(_items, argument)) if isinstance(argument, tuple) else getattr(argument, "size", 1)


def _first_cause(error: BaseException) -> BaseException:
    return _first_cause(error.__cause__) if error.__cause__ else error


@cache
def _say_why_it_takes_long() -> None:
    logging.getLogger(__name__).warning("Compiling for this machine. This happens once after installing.")


@cache
def _compile_in_background() -> "subprocess.Popen[bytes] | None":
    """Start the process that compiles every kernel, unless one is under way. It outlasts a short command."""
    import psutil

    # The last two arguments only tell the processes of different installs apart.
    command = [sys.executable, "-m", "pim.compiling", str(_ROOT), os.environ.get("NUMBA_CACHE_DIR") or "default"]
    if any(other.info["cmdline"] == command for other in psutil.process_iter(["cmdline"])):
        return None
    quiet = subprocess.DEVNULL
    return subprocess.Popen(command, cwd=_ROOT, stdin=quiet, stdout=quiet, stderr=quiet)


@cache
def _checksum(file: Path) -> int:
    """Return a checksum of the file and of every file of ours that it imports, directly or not."""
    files, pending = set(), [file]
    while pending:
        if (each := pending.pop()) not in files:
            files.add(each)
            pending += _imported(each)
    return zlib.crc32(b"".join(each.read_bytes() for each in sorted(files)))


@cache
def _imported(file: Path) -> list[Path]:
    paths = []
    for module, names in _IMPORT.findall(file.read_text("utf-8")):
        source = _ROOT.joinpath(*module.split("."))
        paths += [source, *(source / name for name in re.findall(r"\w+", names))]
    return [each for path in paths for each in (path.with_suffix(".py"), path / "__init__.py") if each.is_file()]

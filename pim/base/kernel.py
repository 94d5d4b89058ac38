"""How the hot loops are compiled."""

import re
import threading
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.cpu import CPUTargetOptions

Function = TypeVar("Function", bound=Callable[..., Any])
_IMPORT = re.compile(r"^from (pim[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
# numba compiles a helper anew for each constant that it is given. `integer(1)` is a 1 like any other number.
integer = cast(Callable[[int], int], numba.int64)


def kernel(function: Function) -> Function:
    """Compile on first use, keep the machine code on disk, and let other threads run meanwhile.

    Where the package's folder is read-only, numba keeps the code in the user's cache folder.
    """
    # numba notices changes to the kernel's own file only, but it also compiles in the helpers and constants of others.
    function.__qualname__ += f"_{_checksum(Path(function.__code__.co_filename)):08x}"
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no folder is writable: compile at each start
        return cast(Function, numba.njit(**options)(function))


def subroutine(function: Function) -> Function:
    """For a helper that only kernels call and that allocates. It is cached as part of them."""
    options: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


def inner(function: Function) -> Function:
    """For a helper that only kernels call and that allocates nothing.

    It skips reference counting, which would cost more than most helpers do.
    """
    options: dict[str, Any] = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    if hasattr(CPUTargetOptions, "_nrt"):  # private to numba; without it, kernels are only slower
        options["_nrt"] = False
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


def runs_without_compiling(call: Callable[[], object]) -> bool:
    """Make the call, but give it up at the first kernel that is neither loaded nor on disk."""
    try:
        with event.install_listener("numba:compile", _CompilingRefused()):
            call()
    except _NotCompiledError:
        return False
    return True


class _NotCompiledError(Exception):
    pass


class _CompilingRefused(event.Listener):
    def __init__(self) -> None:
        self._thread = threading.get_ident()  # listeners hear every thread

    def on_start(self, _event: event.Event) -> None:
        if threading.get_ident() == self._thread:
            raise _NotCompiledError

    def on_end(self, _event: event.Event) -> None:
        pass


@cache
def _checksum(file: Path) -> int:
    """Covers the file and every file of ours that it imports, directly or not."""
    files, pending = set(), [file]
    while pending:
        if (each := pending.pop()) not in files:
            files.add(each)
            pending += _imported(each)
    return zlib.crc32(b"".join(each.read_bytes() for each in sorted(files)))


@cache
def _imported(file: Path) -> list[Path]:
    root = Path(__file__).parents[2]
    paths = []
    for module, names in _IMPORT.findall(file.read_text("utf-8")):
        source = root.joinpath(*module.split("."))
        paths += [source, *(source / name for name in re.findall(r"\w+", names))]
    return [each for path in paths for each in (path.with_suffix(".py"), path / "__init__.py") if each.is_file()]

"""How the hot loops are compiled."""

import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, keep the machine code on disk, and let other threads run meanwhile.

    Where the package's folder is read-only, numba keeps the code in the user's cache folder.
    """
    # numba notices changes to the kernel's own file only, so the name also carries those of the files it may call.
    function.__qualname__ += f"_{_checksum(Path(function.__code__.co_filename).parent):08x}"
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no folder is writable: compile at each start
        return cast(Function, numba.njit(**options)(function))


def inner(function: Function) -> Function:
    """For a helper that only kernels of its own package call and that allocates nothing.

    It skips reference counting, which would cost more than most helpers do.
    """
    options: dict[str, Any] = {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


@cache
def _checksum(package: Path) -> int:
    sources = (path.read_bytes() for path in sorted(package.glob("*.py")))
    return zlib.crc32(b"".join(source for source in sources if b"from pim.kernel import" in source))

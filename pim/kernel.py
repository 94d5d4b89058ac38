"""How the hot loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, keep the machine code on disk, and let other threads run meanwhile.

    Where the package's folder is read-only, numba keeps the code in the user's cache folder.
    """
    return cast(Function, numba.njit(cache=True, nogil=True)(function))

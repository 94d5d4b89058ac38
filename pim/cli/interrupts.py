"""Ctrl-C at a safe moment."""

import signal
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType


def interrupt(_number: int, frame: FrameType | None) -> None:
    """Raise KeyboardInterrupt, but not while a kernel hands its result over, as numba's machine code would crash."""
    if any(each.f_code.co_name == "_numba_unpickle" for each, _ in traceback.walk_stack(frame)):
        sys.setprofile(_interrupt_after_kernel)
    else:
        raise KeyboardInterrupt


def _interrupt_after_kernel(frame: FrameType, event: str, _result: object) -> None:
    if event == "return" and frame.f_code.co_qualname == "Kernel.__call__":
        raise KeyboardInterrupt  # An error also ends the profiling.


@contextmanager
def safe_interrupts() -> Iterator[None]:
    """Use `interrupt` for Ctrl-C within this block, unless the signal is ignored or has another handler."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)

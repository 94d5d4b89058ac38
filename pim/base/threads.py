"""Sharing calls of kernels among the cores."""

import os
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any

from pim.base.progress import Progress, unwatched

THREADS = min(os.cpu_count() or 1, 8)


def in_parallel(calls: Sequence[Callable[[], Any]], progress: Progress = unwatched) -> list[Any]:
    """Make the calls, and return their results in order. This thread takes part, so it never waits in a queue.

    `progress` is called on this thread, and may raise to cancel.
    """
    results: list[Any] = [None] * len(calls)
    waiting = deque(range(1, len(calls)))

    def work(report: Progress) -> None:
        for index in iter(lambda: _next_of(waiting), None):
            report(index / len(calls))
            results[index] = calls[index]()

    helpers = [_pool().submit(work, unwatched) for _ in range(min(THREADS, len(calls)) - 1)]
    try:
        results[0] = calls[0]()
        work(progress)
    finally:
        waiting.clear()
    for helper in helpers:
        if not helper.cancel():
            helper.result()
    progress(1)
    return results


def _next_of(waiting: deque[int]) -> int | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


@cache
def _pool() -> ThreadPoolExecutor:
    """Return the one pool. Its threads stay, as starting one takes as long as aligning a small log."""
    return ThreadPoolExecutor(THREADS)


if hasattr(os, "register_at_fork"):  # a forked child has none of the threads
    os.register_at_fork(after_in_child=_pool.cache_clear)

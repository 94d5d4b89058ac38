import multiprocessing
import os
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from pim.base import threads
from pim.base.threads import in_parallel


@pytest.fixture(autouse=True)
def two_threads(monkeypatch):
    monkeypatch.setattr(threads, "THREADS", 2)


def meet():
    """Returns only if two calls run at once."""
    barrier = threading.Barrier(2, timeout=60)
    return sorted(in_parallel([barrier.wait, barrier.wait]))


def test_results_keep_the_order_of_the_calls():
    assert in_parallel([partial(pow, number, 2) for number in range(200)]) == [number**2 for number in range(200)]


def test_an_error_on_the_other_thread_reaches_the_caller():
    barrier = threading.Barrier(2, timeout=60)
    with pytest.raises(ZeroDivisionError):
        in_parallel([barrier.wait, lambda: barrier.wait() / 0])


def test_a_caller_neither_waits_for_a_busy_pool_nor_leaves_work_in_it_when_cancelled(monkeypatch):
    def cancel(fraction):
        raise InterruptedError

    free, made = threading.Event(), []
    with ThreadPoolExecutor(1) as busy:
        monkeypatch.setattr(threads, "_pool", lambda: busy)
        busy.submit(free.wait, 60)
        assert in_parallel([threading.get_ident] * 3) == [threading.get_ident()] * 3
        with pytest.raises(InterruptedError):
            in_parallel([partial(made.append, number) for number in range(5)], cancel)
        free.set()
    assert made == [0]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system does not fork")
def test_a_forked_child_gets_threads_of_its_own():
    assert meet() == [0, 1]
    child = multiprocessing.get_context("fork").Process(target=meet)
    child.start()
    child.join()
    assert child.exitcode == 0

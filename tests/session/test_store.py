import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from pim.log.variants import Variants
from pim.session.footprint import footprint
from pim.session.store import UPLOAD, Store

MEGABYTE = 1_000_000


def kept(store, names):
    return "".join(name for name in names if store.peek(("kind", name)) is not None)


def megabytes(count):
    return np.zeros(count * MEGABYTE, np.uint8)


def test_the_entry_used_longest_ago_goes_first():
    store = Store(most_of_a_kind=2)
    for name in "abac":
        store.get(("kind", name), lambda _: "value")
    assert kept(store, "abc") == "ac"


def test_memory_is_bounded_but_the_newest_value_stays():
    store = Store(budget=6 * MEGABYTE)
    store.put(("kind", "a"), megabytes(2))
    store.put(("kind", "b"), megabytes(3))
    assert kept(store, "ab") == "ab"
    store.put(("kind", "c"), megabytes(9))
    assert kept(store, "abc") == "c"


def test_a_log_that_fills_the_budget_keeps_its_results():
    store, log = Store(budget=5 * MEGABYTE), megabytes(6)
    store.put(("log", "huge"), log)
    for name in "ab":
        store.put(("kind", name), (log, megabytes(1)))
    assert kept(store, "ab") == "ab"


def test_all_kinds_share_one_budget():
    store = Store(budget=5 * MEGABYTE)
    store.put(("kind", "a"), megabytes(3))
    store.put(("other kind", "b"), megabytes(3))
    assert kept(store, "a") == ""


def test_an_array_that_two_values_hold_counts_once():
    store, array = Store(budget=5 * MEGABYTE), megabytes(4)
    store.put(("kind", "a"), {"events": array})
    store.put(("kind", "b"), [array[10:]])
    assert kept(store, "ab") == "ab"


def test_a_log_of_variants_alone_has_its_weight():
    variants = Variants(("a",), np.zeros(MEGABYTE, np.int32), np.array([0, MEGABYTE]), np.array([1]))
    assert 4 * MEGABYTE < sum(footprint(variants).values()) < 5 * MEGABYTE


def test_threads_share_one_computation_and_other_keys_do_not_wait_for_it():
    store, release, calls = Store(), threading.Event(), []

    def compute(_):
        calls.append(1)
        release.wait(60)
        return object()

    with ThreadPoolExecutor(8) as pool:
        futures = [pool.submit(store.get, ("slow",), compute) for _ in range(8)]
        assert store.get(("quick",), lambda _: "done") == "done"
        release.set()
    assert len({future.result() for future in futures}) == len(calls) == 1


def test_a_visitor_who_waits_sees_the_progress_and_can_leave():
    store, begun, release = Store(), threading.Event(), threading.Event()

    def compute(progress):
        progress(0.4)
        begun.set()
        release.wait(60)
        return "done"

    def leave(fraction):
        raise InterruptedError(fraction)

    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(store.get, ("slow",), compute)
        begun.wait(60)
        with pytest.raises(InterruptedError, match=r"0\.4"):
            store.get(("slow",), compute, leave)
        release.set()
    assert first.result() == "done"


def test_a_waiting_visitor_takes_over_when_the_first_cancels():
    store, begun, waiting = Store(), threading.Event(), threading.Event()

    def cancelled(_):
        begun.set()
        waiting.wait(60)
        raise InterruptedError

    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(store.get, ("slow",), cancelled)
        begun.wait(60)
        assert store.get(("slow",), lambda _: "taken over", lambda _: waiting.set()) == "taken over"
    assert isinstance(first.exception(), InterruptedError)


def test_a_failure_is_not_kept():
    store = Store()
    with pytest.raises(ZeroDivisionError):
        store.get(("a",), lambda _: 1 / 0)
    assert store.get(("a",), lambda _: 1) == 1


def test_uploads_are_spared_until_they_take_half_of_the_budget():
    store = Store(budget=10 * MEGABYTE, most_of_a_kind=1)
    for name in "ab":
        store.put((UPLOAD, name), bytes(2 * MEGABYTE))
    for kind in range(5):
        store.put((kind,), megabytes(2))
    assert [store.peek((UPLOAD, name)) is not None for name in "ab"] == [True, True]
    for name in "cdef":
        store.put((UPLOAD, name), bytes(2 * MEGABYTE))
    assert [store.peek((UPLOAD, name)) is not None for name in "abcdef"] == [False, False, True, True, True, True]

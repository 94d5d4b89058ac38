import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from pim.ui.cache import Cache


def kept(cache, keys):
    return "".join(key for key in keys if cache.peek(key))


def test_the_entry_used_longest_ago_goes_first():
    cache = Cache(2)
    for key in "abac":
        cache.get(key, key.upper)
    assert kept(cache, "abc") == "ac"


def test_weight_is_bounded_but_the_newest_value_stays():
    cache = Cache(10, budget=5, weight=len)
    cache.get("a", lambda: "xx")
    cache.get("b", lambda: "xxx")
    assert kept(cache, "ab") == "ab"
    cache.get("c", lambda: "x" * 9)
    assert kept(cache, "abc") == "c"


def test_threads_share_one_computation_and_other_keys_do_not_wait_for_it():
    cache, release, calls = Cache(4), threading.Event(), []

    def compute():
        calls.append(1)
        release.wait(60)
        return object()

    with ThreadPoolExecutor(8) as pool:
        futures = [pool.submit(cache.get, "slow", compute) for _ in range(8)]
        assert cache.get("quick", lambda: "done") == "done"
        release.set()
    assert len({future.result() for future in futures}) == len(calls) == 1


def test_a_failure_is_not_kept():
    cache = Cache(2)
    with pytest.raises(ZeroDivisionError):
        cache.get("a", lambda: 1 / 0)
    assert cache.get("a", lambda: 1) == 1

"""A bounded cache that threads can share."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar
from weakref import WeakValueDictionary

Value = TypeVar("Value")


class Cache(Generic[Value]):
    """Keeps the values used last: at most `entries` of them, and beyond the newest at most `budget` in weight."""

    def __init__(self, entries: int, budget: int = 0, weight: Callable[[Value], int] = lambda _: 0) -> None:
        self._entries, self._budget, self._weight = entries, budget, weight
        self._values: OrderedDict[Hashable, tuple[Value, int]] = OrderedDict()
        self._lock = threading.Lock()
        self._computing: WeakValueDictionary[Hashable, threading.Lock] = WeakValueDictionary()

    def peek(self, key: Hashable) -> Value | None:
        with self._lock:
            if key not in self._values:
                return None
            self._values.move_to_end(key)
            return self._values[key][0]

    def get(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """The value for a key. Threads that ask at the same time share one computation."""
        with self._lock:
            turn = self._computing.setdefault(key, threading.Lock())
        with turn:
            value = self.peek(key)
            if value is None:
                value = compute()
                self._keep(key, value)
            return value

    def _keep(self, key: Hashable, value: Value) -> None:
        entry = value, self._weight(value)
        with self._lock:
            self._values[key] = entry
            while len(self._values) > 1 and self._is_over():
                self._values.popitem(last=False)

    def _is_over(self) -> bool:
        return len(self._values) > self._entries or sum(weight for _, weight in self._values.values()) > self._budget

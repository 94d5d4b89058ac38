"""The one store for results that visitors share, with one memory budget."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from pim.base.progress import Progress, unwatched
from pim.session.footprint import footprint

BUDGET = 1_000_000_000  # bytes
MOST_OF_A_KIND = 64  # so that a long drag does not fill the budget with alignments
WAITING_TICK = 0.05  # seconds
UPLOAD = "upload"  # the one kind of value that cannot be computed again

Key = tuple[Hashable, ...]  # the kind of value, then all that the value depends on
Value = TypeVar("Value")


@dataclass
class _Computation:
    fraction: float = 0.0
    ended: threading.Event = field(default_factory=threading.Event)


class Store:
    """Keeps the values that were used last. The newest stays even if it is over the budget alone.

    Uploads are spared for as long as they take at most half of the budget.
    """

    def __init__(self, budget: int = BUDGET, most_of_a_kind: int = MOST_OF_A_KIND) -> None:
        self._budget, self._most_of_a_kind = budget, most_of_a_kind
        self._lock = threading.Lock()
        self._values: OrderedDict[Key, Any] = OrderedDict()  # the one used longest ago first
        self._footprints: dict[Key, dict[Hashable, int]] = {}
        self._used: set[Key] = set()  # since they were measured; many values work out their parts on first use
        self._computations: dict[Key, _Computation] = {}

    def peek(self, key: Key) -> Any:
        """Return the value if it is kept, or else None."""
        with self._lock:
            return self._use(key)

    def get(self, key: Key, compute: Callable[[Progress], Value], progress: Progress = unwatched) -> Value:
        """Return the value, and compute it unless it is kept. A failure is not kept.

        Threads that ask at once share one computation. Each is told its progress and can leave by raising. If the
        one that computes leaves or fails, another takes over.
        """
        while True:
            with self._lock:
                if (value := self._use(key)) is not None:
                    return value
                own = _Computation()
                running = self._computations.setdefault(key, own)
            if running is own:
                return self._compute(key, compute, progress, own)
            while not running.ended.wait(WAITING_TICK):
                progress(running.fraction)

    def put(self, key: Key, value: object) -> None:
        with self._lock:
            self._values[key] = value
            self._use(key)
            used, self._used = {each: self._values[each] for each in self._used if each in self._values}, set()
        footprints = {each: footprint((each, kept)) for each, kept in used.items()}
        with self._lock:
            self._footprints |= {each: sizes for each, sizes in footprints.items() if each in self._values}
            self._evict(key[0])

    def _use(self, key: Key) -> Any:
        if key in self._values:
            self._values.move_to_end(key)
            self._used.add(key)
        return self._values.get(key)

    def _compute(self, key: Key, compute: Callable[[Progress], Value], progress: Progress, own: _Computation) -> Value:
        def report(fraction: float) -> None:
            own.fraction = fraction
            progress(fraction)

        try:
            self.put(key, value := compute(report))
            return value
        finally:
            with self._lock:
                del self._computations[key]
            own.ended.set()

    def _evict(self, kind: Hashable) -> None:
        if kind != UPLOAD:
            for key in [key for key in self._values if key[0] == kind][: -self._most_of_a_kind]:
                self._forget(key)
        while len(self._values) > 1 and self._bytes(self._values) > self._budget + self._huge_log():
            *older, _ = self._values
            spares_uploads = self._bytes(key for key in self._values if key[0] == UPLOAD) <= self._budget / 2
            self._forget(min(older, key=lambda key: spares_uploads and key[0] == UPLOAD))

    def _huge_log(self) -> int:
        """Return the bytes of a log that nearly fills the budget. Counting them would push out its own results."""
        largest = max((self._bytes([key]) for key in self._values if key[0] == "log"), default=0)
        return largest if largest > 0.8 * self._budget else 0

    def _forget(self, key: Key) -> None:
        del self._values[key]
        self._footprints.pop(key, None)

    def _bytes(self, keys: Iterable[Key]) -> int:
        shared: dict[Hashable, int] = {}
        for key in keys:
            shared |= self._footprints.get(key, {})
        return sum(shared.values())


STORE = Store()

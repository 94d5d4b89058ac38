"""The part of a log that one step of the recursion works on."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from pim.base.kernel import kernel
from pim.log.variants import Variants


@dataclass(frozen=True, eq=False)
class Sublog:
    """Distinct, non-empty traces laid out as in `Variants`, and the number of empty ones. Every activity occurs."""

    activities: tuple[str, ...]
    events: np.ndarray
    offsets: np.ndarray
    counts: np.ndarray
    cases: int  # non-empty traces
    empty: int

    @classmethod
    def of(cls, variants: Variants, top_k: int | None = None) -> "Sublog":
        """The whole log, projected on its `top_k` most frequent activities."""
        whole = cls(variants.activities, variants.events, variants.offsets, variants.counts, variants.case_count, 0)
        return whole.project(most_frequent(variants, top_k))

    def project(self, kept: np.ndarray) -> "Sublog":
        return self.select(kept[self.events], self.offsets, self.counts, self.empty)

    def only(self, activities: Collection[str]) -> "Sublog":
        return self.project(np.array([activity in activities for activity in self.activities], np.bool_))

    def select(self, chosen: np.ndarray, offsets: np.ndarray, counts: np.ndarray, empty: int) -> "Sublog":
        """The `chosen` events, cut into traces at `offsets`. Traces left with none are added to `empty`."""
        used, events, offsets, counts, cases, emptied = _distinct_traces(
            self.events, chosen, offsets, counts, len(self.activities)
        )
        activities = tuple([self.activities[code] for code in used.tolist()])
        return Sublog(activities, events, offsets, counts, cases, empty + emptied)

    def traces(self) -> list[tuple[tuple[str, ...], int]]:
        """The non-empty traces with their counts, most frequent first."""
        names = [self.activities[code] for code in self.events.tolist()]
        traces = zip(self.offsets.tolist(), self.offsets[1:].tolist(), self.counts.tolist(), strict=False)
        return sorted(((tuple(names[start:stop]), n) for start, stop, n in traces), key=lambda t: (-t[1], t[0]))


def most_frequent(variants: Variants, top_k: int | None) -> np.ndarray:
    """Which activities are among the `top_k` by number of events. Ties go to the first name."""
    kept = np.zeros(len(variants.activities), np.bool_)
    kept[np.argsort(-variants.frequencies, kind="stable")[:top_k]] = True
    return kept


@kernel
def _distinct_traces(
    events: np.ndarray, chosen: np.ndarray, offsets: np.ndarray, counts: np.ndarray, activities: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, int, int]:
    """Merging equal traces after each split is what keeps the deeper steps cheap."""
    slots = 2
    while slots < 2 * len(counts):
        slots *= 2
    table = np.zeros(slots, np.int32)  # open addressing; holds a trace's number plus one
    new_events = np.empty(len(events) + 1, np.int32)
    new_offsets = np.zeros(len(counts) + 1, np.int64)
    new_counts = np.zeros(len(counts), np.int64)
    traces = cases = emptied = 0
    for trace in range(len(counts)):
        start = stop = new_offsets[traces]
        for at in range(offsets[trace], offsets[trace + 1]):
            new_events[stop] = events[at]
            stop += chosen[at]
        if stop == start:
            emptied += counts[trace]
            continue
        digest = 0
        for at in range(start, stop):
            digest = (digest + new_events[at] + 1) * 0x2545F4914F6CDD1D
        slot = (digest >> 32) & (slots - 1)
        while table[slot]:
            other = new_offsets[table[slot] - 1]
            if new_offsets[table[slot]] - other == stop - start:
                at = start
                while at < stop and new_events[at] == new_events[other + at - start]:
                    at += 1
                if at == stop:
                    break
            slot = (slot + 1) & (slots - 1)
        if not table[slot]:
            traces += 1
            table[slot] = traces
            new_offsets[traces] = stop
        new_counts[table[slot] - 1] += counts[trace]
        cases += counts[trace]

    code = np.zeros(activities, np.int32)
    for at in range(new_offsets[traces]):
        code[new_events[at]] = 1
    used = np.empty(activities, np.int32)
    found = 0
    for activity in range(activities):
        if code[activity]:
            used[found] = activity
            code[activity] = found
            found += 1
    recoded = np.empty(new_offsets[traces], np.int32)
    for at in range(len(recoded)):
        recoded[at] = code[new_events[at]]
    return used[:found], recoded, new_offsets[: traces + 1], new_counts[:traces], cases, emptied

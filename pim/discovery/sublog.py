"""The part of a log that one step of the recursion works on."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import compress

import numpy as np

from pim.base.kernel import inner, kernel
from pim.log.variants import Variants


@dataclass(eq=False, slots=True)
class Sublog:
    """Distinct, non-empty traces laid out as in `Variants`, and the number of empty ones. Every activity occurs."""

    activities: tuple[str, ...]
    events: np.ndarray  # unsigned, which spares the kernels a check at each use as an index
    offsets: np.ndarray
    counts: np.ndarray
    cases: int  # non-empty traces
    empty: int

    @classmethod
    def of(cls, variants: Variants, top_k: int | None = None) -> "Sublog":
        """The whole log, projected on its `top_k` most frequent activities."""
        events = variants.events.view(np.uint32)
        whole = cls(variants.activities, events, variants.offsets, variants.counts, variants.case_count, 0)
        kept = most_frequent(variants, top_k)
        if kept.all() and variants.frequencies.all() and variants.lengths.all() and variants.counts.all():
            return whole
        counted = variants.counts > 0
        return whole.select(kept, whole.offsets[:-1][counted], whole.offsets[1:][counted], whole.counts[counted], 0)

    def project(self, kept: np.ndarray) -> "Sublog":
        """The same traces with only the `kept` activities."""
        return self.select(kept, self.offsets[:-1], self.offsets[1:], self.counts, self.empty)

    def only(self, activities: Collection[str]) -> "Sublog":
        return self.project(self.among(activities))

    def among(self, activities: Collection[str]) -> np.ndarray:
        """For each activity, whether it is one of these."""
        return np.array([activity in activities for activity in self.activities], np.bool_)

    def select(
        self, kept: np.ndarray, begins: np.ndarray, stops: np.ndarray, counts: np.ndarray, empty: int
    ) -> "Sublog":
        """The stretches `events[begin:stop]` as traces of the `kept` activities. Those with none add to `empty`."""
        events, occurs = np.empty(len(self.events) + 1, np.uint32), kept.copy()
        offsets, merged = np.zeros(len(counts) + 1, np.int64), np.zeros(len(counts), np.int64)
        traces, cases, emptied, absent = _distinct(self.events, begins, stops, counts, occurs, events, offsets, merged)
        if absent:
            return self.select(occurs, begins, stops, counts, empty)
        activities = tuple(compress(self.activities, kept.tolist()))
        events = events[: offsets[traces]].copy()
        return Sublog(activities, events, offsets[: traces + 1], merged[:traces], cases, empty + emptied)

    def with_empty(self, empty: int) -> "Sublog":
        return Sublog(self.activities, self.events, self.offsets, self.counts, self.cases, empty)

    def traces(self) -> list[tuple[tuple[str, ...], int]]:
        """The non-empty traces with their counts, most frequent first."""
        names = [self.activities[code] for code in self.events.tolist()]
        traces = zip(self.offsets.tolist(), self.offsets[1:].tolist(), self.counts.tolist(), strict=False)
        return sorted(((tuple(names[start:stop]), n) for start, stop, n in traces), key=lambda t: (-t[1], t[0]))


def most_frequent(variants: Variants, top_k: int | None) -> np.ndarray:
    """Which activities are among the `top_k` by number of events. Ties go to the first name."""
    if top_k is None:
        return np.ones(len(variants.activities), np.bool_)
    kept = np.zeros(len(variants.activities), np.bool_)
    kept[np.argsort(-variants.frequencies, kind="stable")[:top_k]] = True
    return kept


@kernel
def _distinct(
    events: np.ndarray,
    begins: np.ndarray,
    stops: np.ndarray,
    counts: np.ndarray,
    kept: np.ndarray,
    new_events: np.ndarray,
    new_offsets: np.ndarray,
    new_counts: np.ndarray,
) -> tuple[int, int, int, int]:
    """Fill in the new traces. Merging equal ones after each split is what keeps the deeper steps cheap.

    Returns the numbers of distinct traces, of their cases, of emptied cases, and of `kept` activities that turn out
    not to occur. Those are taken out of `kept`.
    """
    code, occurrences = np.zeros(len(kept), np.uint32), np.zeros(len(kept), np.uint32)
    for activity in range(1, len(kept)):
        code[activity] = code[activity - 1] + kept[activity - 1]
    slots = 2
    while slots < 2 * len(counts):
        slots *= 2
    table = np.zeros(slots, np.uint32)  # a hash table with open addressing; holds a trace's number plus one
    traces = cases = emptied = 0
    for stretch in range(len(counts)):
        begin, length, digest = new_offsets[traces], 0, 0
        for at in range(begins[stretch], stops[stretch]):
            activity = events[np.uint64(at)]  # A slice would cost reference counting, and a signed index a check.
            # Every event is written, and the next overwrites it unless it is kept: an `if` here is twice as slow.
            new_events[np.uint64(begin + length)] = code[activity]
            length += kept[activity]
            digest += (digest * 128 + activity + 1) * kept[activity]
            occurrences[activity] = 1
        if length == 0:
            emptied += counts[stretch]
            continue
        slot = _slot(table, digest, new_events, new_offsets, begin, length)
        if not table[slot]:
            traces += 1
            table[slot] = traces
            new_offsets[traces] = new_offsets[traces - 1] + length
        new_counts[table[slot] - 1] += counts[stretch]
        cases += counts[stretch]
    absent = 0
    for activity in range(len(kept)):
        if kept[activity] and not occurrences[activity]:
            kept[activity] = False
            absent += 1
    return traces, cases, emptied, absent


@inner
def _slot(table: np.ndarray, digest: int, events: np.ndarray, offsets: np.ndarray, begin: int, length: int) -> int:
    """Find the slot that holds the trace at `begin`, or else the free one where it belongs."""
    slot, trace = (digest * 0x2545F4914F6CDD1D >> 32) & (len(table) - 1), events[begin : begin + length]
    while table[slot] and not equal_arrays(trace, events[offsets[table[slot] - 1] : offsets[table[slot]]]):
        slot = (slot + 1) & (len(table) - 1)
    return slot


@inner
def equal_arrays(one: np.ndarray, other: np.ndarray) -> bool:
    """numba's own np.array_equal takes longer to compile."""
    if len(one) != len(other):
        return False
    differences = 0
    for at in range(len(one)):
        differences += one[at] != other[at]
    return differences == 0

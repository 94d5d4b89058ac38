"""The distinct traces of a log with their counts: all that discovery and alignment need."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc


@dataclass(frozen=True, eq=False)
class Variants:
    """Variant v is `events[offsets[v]:offsets[v + 1]]`, as indices into `activities`, and has `counts[v]` cases.

    Activities are sorted by name and variants by falling count, then by trace, so the order of cases leaves no mark.
    The number that users see for variant v is v + 1, in the filtered log on show.
    """

    activities: tuple[str, ...]
    events: np.ndarray  # int32
    offsets: np.ndarray  # int64
    counts: np.ndarray  # int64

    @classmethod
    def from_traces(cls, traces: Mapping[tuple[str, ...], int]) -> "Variants":
        names = sorted({name for trace in traces for name in trace})
        code = {name: index for index, name in enumerate(names)}
        events = np.array([code[name] for trace in traces for name in trace], np.int32)
        offsets = offsets_of([len(trace) for trace in traces])
        return group_traces(names, events, offsets, np.array(list(traces.values()), np.int64))[0]

    def __len__(self) -> int:
        return len(self.counts)

    def trace(self, variant: int) -> tuple[str, ...]:
        codes = self.events[self.offsets[variant] : self.offsets[variant + 1]]
        return tuple(self.activities[code] for code in codes.tolist())

    def take(self, chosen: np.ndarray, counts: np.ndarray | None = None) -> "Variants":
        """Return these variants in this order, perhaps with other counts. Activities keep their codes."""
        lengths = self.lengths[chosen]
        events = self.events[positions(self.offsets[chosen], lengths)]
        return Variants(self.activities, events, offsets_of(lengths), self.counts[chosen] if counts is None else counts)

    def recount(self, counts: np.ndarray) -> tuple["Variants", np.ndarray]:
        """Return the variants ranked anew by these counts, and the new number of each one that still has cases."""
        kept = np.flatnonzero(counts)
        part, renumbered = self.take(kept), np.zeros(len(self), np.int32)
        variants, renumbered[kept] = group_traces(self.activities, part.events, part.offsets, counts[kept])
        return variants, renumbered

    def project(self, kept: np.ndarray) -> "Variants":
        """Return the variants that the same cases have if only the events of the `kept` activities count."""
        stays = kept[self.events]
        return group_traces(self.activities, self.events[stays], offsets_of(stays)[self.offsets], self.counts)[0]

    def sample(self, cases: int) -> "Variants":
        """Draw cases at random, each as likely as any other, and the same ones every time."""
        numbers = np.random.default_rng(0).choice(self.case_count, cases, replace=False)
        chosen = np.searchsorted(np.cumsum(self.counts), numbers, side="right")
        return self.recount(np.bincount(chosen, minlength=len(self)))[0]

    def variant_of_events(self) -> np.ndarray:
        return np.repeat(np.arange(len(self)), self.lengths)

    @cached_property
    def lengths(self) -> np.ndarray:
        return np.diff(self.offsets)

    @cached_property
    def case_count(self) -> int:
        return int(self.counts.sum())

    @cached_property
    def event_count(self) -> int:
        return int(self.counts @ self.lengths)

    @cached_property
    def frequencies(self) -> np.ndarray:
        """The number of events of each activity."""
        weights = np.repeat(self.counts, self.lengths)
        return np.bincount(self.events, weights, len(self.activities)).astype(np.int64)

    @cached_property
    def case_frequencies(self) -> np.ndarray:
        """The number of cases that have each activity."""
        size = len(self.activities)
        pairs = np.unique(self.variant_of_events() * size + self.events)
        return np.bincount(pairs % size, self.counts[pairs // size], size).astype(np.int64)

    @cached_property
    def fingerprint(self) -> str:
        """A hash that is equal for equal content, so that it can key a cache."""
        digest = hashlib.blake2b(ascii(self.activities).encode(), digest_size=16)
        for array in (self.events, self.offsets, self.counts):
            digest.update(array.tobytes())
        return digest.hexdigest()


def offsets_of(lengths: Sequence[int] | np.ndarray) -> np.ndarray:
    """Return where each of several runs starts when they are laid end to end, and where the last one stops."""
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, dtype=np.int64, out=offsets[1:])
    return offsets


def group_traces(
    names: Sequence[str], events: np.ndarray, offsets: np.ndarray, weights: np.ndarray | None = None
) -> tuple[Variants, np.ndarray]:
    """Merge equal traces, given as indices into the distinct `names`. Also returns the variant of each trace."""
    used = sorted(np.flatnonzero(np.bincount(events, minlength=len(names))).tolist(), key=names.__getitem__)
    code = np.min_scalar_type(len(used)).newbyteorder(">")  # big-endian, so that bytes sort as traces do
    recode = np.zeros(len(names), code)
    recode[used] = np.arange(len(used))
    buffers = [None, pa.py_buffer(offsets.astype(np.int64) * code.itemsize), pa.py_buffer(recode[events].tobytes())]
    traces = pa.Array.from_buffers(pa.large_binary(), len(offsets) - 1, buffers).dictionary_encode()
    found = traces.indices.to_numpy()
    counts = np.bincount(found, weights, len(traces.dictionary)).astype(np.int64)
    ranking = pa.table({"rarity": -counts, "trace": traces.dictionary})
    order = pc.sort_indices(ranking, [("rarity", "ascending"), ("trace", "ascending")]).to_numpy()
    ranked = traces.dictionary.take(order)
    stops = offsets_of(pc.binary_length(ranked).to_numpy() // code.itemsize)
    codes = np.frombuffer(ranked.buffers()[2] or b"", code, stops[-1]).astype(np.int32)
    variants = Variants(tuple(names[index] for index in used), codes, stops, counts[order])
    return variants, np.argsort(order).astype(np.int32)[found]


def positions(starts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """Return the indices of several runs, laid end to end."""
    offsets = offsets_of(lengths)
    return np.repeat(starts - offsets[:-1], lengths) + np.arange(offsets[-1])

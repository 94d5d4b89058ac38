"""Detours: whole deviations, from where a case leaves the model to where it rejoins.

A skipped task is a detour of one yellow path, an activity outside the model one of two, and a swap one of three. Each
yellow hop belongs to exactly one detour, but a yellow path may serve several. `detour_search` has the rules.
"""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from pim.conformance import detour_search
from pim.conformance.detour_search import AGAIN, FILLS, FIRST, FOLD, JOINED, LAST, NONE, OCCURRENCE
from pim.conformance.overlay import BLUE, CASES, OCCURRENCES, HopIndex, Overlay, count_groups, path_id
from pim.conformance.petri.on_diagram import DiagramAlignments
from pim.conformance.tree.alignments import Alignments
from pim.conformance.tree.hops import HEAD, TAIL, Hops


class Step(NamedTuple):
    """A yellow line of a detour, between the ids of two nodes. One of them may be a fold."""

    source_id: str
    target_id: str
    again: bool = False  # whether it leads to a task that the case has done already

    @property
    def id(self) -> str:
        return path_id(self.source_id, self.target_id)


class Gap(NamedTuple):
    """A place where the model has tasks that the case leaves out, or does elsewhere."""

    after_id: str
    before_id: str
    tasks: tuple[str, ...]  # on a shortest way through the model


class Displaced(NamedTuple):
    """A task that is done between two nodes other than those of its gap."""

    activity: str
    after_id: str
    before_id: str
    shift: int  # negative if it comes too early, positive if too late, and 0 within its gap


class Fold(NamedTuple):
    """All long runs of outside activities between two nodes of the model."""

    id: str
    source_id: str
    target_id: str
    number: int


@dataclass(eq=False)
class Detour:
    id: str  # the same in every set of cases
    rank: int  # from 0, by cases
    cases: int
    occurrences: int
    _all: "Detours" = field(repr=False)
    _hop: int = field(repr=False)  # its first yellow hop in the most frequent variant

    @property
    def variants(self) -> np.ndarray:
        """Return the variants that have this detour, in rising order."""
        return self._all.variants_by_detour[self.rank]

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        """Return its yellow lines, in the order in which the most frequent variant first takes them."""
        return tuple(dict.fromkeys(self._all.steps_of(self._hop)))

    @cached_property
    def gaps(self) -> tuple[Gap, ...]:
        return tuple(self._all.gaps_of(self._hop))

    @cached_property
    def displaced(self) -> tuple[Displaced, ...]:
        return tuple(self._all.displaced_of(self._hop))

    @property
    def node_ids(self) -> list[str]:
        return list(dict.fromkeys(end for step in self.steps for end in (step.source_id, step.target_id)))


class Detours:
    """All detours of an aligned log, most cases first. A real log has thousands, so each is built on first use.

    Inside, hops are numbered among those that deviate; `_kept` has their numbers in the overlay.
    """

    def __init__(self, alignments: Alignments | DiagramAlignments, overlay: Overlay) -> None:
        self._net = net = alignments.net
        self._tasks_between = alignments.tasks_between
        self._overlay, self._counts = overlay, alignments.variants.counts
        self._kept, offsets, again = detour_search.deviating_hops(
            net, *overlay.hops, alignments.levels, overlay.hop_paths
        )
        hops, self._paths = overlay.hops.rows.take(self._kept, axis=0), overlay.hop_paths.take(self._kept)
        self._hops = Hops(hops, offsets)
        self._table = table = detour_search.join_segments(net, hops, offsets, alignments.levels)
        table[:, AGAIN] = again
        self._fold_ends = detour_search.mark_folds(
            hops, len(net.vertices), overlay.node_out, overlay.node_in, overlay.model_nodes, table
        )
        keys = np.array([_key(node_id) for node_id in overlay.node_ids], np.uint64)
        lines = len(overlay.path_ends), len(self._fold_ends)
        first_hops, signatures = detour_search.sign_occurrences(
            net, hops, self._paths, *lines, keys[overlay.node_out], keys[overlay.node_in], table
        )
        self._occurrence_groups, distinct = pd.factorize(signatures)  # in order of appearance, without sorting
        examples = np.flatnonzero(np.diff(np.maximum.accumulate(self._occurrence_groups), prepend=-1))
        groups_at_first_hops = np.full(len(hops), NONE, np.int32)
        groups_at_first_hops[first_hops] = self._occurrence_groups
        counts = count_groups(groups_at_first_hops, len(distinct), offsets, alignments.variants.counts)
        self._order = order = np.lexsort((examples, -counts[:, OCCURRENCES], -counts[:, CASES]))
        self._signatures, self._example_hops = distinct[order], first_hops[examples[order]]
        self.cases, self.occurrences = counts[order].T
        self._first_hops = first_hops
        self._built: dict[int, Detour] = {}

    def __len__(self) -> int:
        return len(self._signatures)

    def __iter__(self) -> Iterator[Detour]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, rank: int) -> Detour:
        if rank not in self._built:
            counts = int(self.cases[rank]), int(self.occurrences[rank])
            detour_id = f"detour_{int(self._signatures[rank]):016x}"
            self._built[rank] = Detour(detour_id, rank, *counts, self, int(self._example_hops[rank]))
        return self._built[rank]

    def get(self, detour_id: str | None) -> Detour | None:
        if not detour_id or not re.fullmatch("detour_[0-9a-f]{16}", detour_id):
            return None
        ranks = np.flatnonzero(self._signatures == np.uint64(int(detour_id.removeprefix("detour_"), 16)))
        return self[int(ranks[0])] if len(ranks) else None

    def most_frequent_on(self, source_id: str, target_id: str) -> Detour:
        """Return the most frequent detour in which some case takes this yellow path."""
        return self[int(self._ranks_on(source_id, target_id)[0])]

    def sharing_a_path(self, detour: Detour, most: int) -> list[Detour]:
        """Return the most frequent other detours that take one of this detour's paths."""
        ranks = np.unique(np.concatenate([self._ranks_on(step.source_id, step.target_id) for step in detour.steps]))
        return [self[rank] for rank in ranks[ranks != detour.rank][:most].tolist()]

    def _ranks_on(self, source_id: str, target_id: str) -> np.ndarray:
        if fold := self.folds.get(source_id) or self.folds.get(target_id):
            return np.unique(self.hop_detours[self._kept[self._entries(fold)]])
        return self._ranks_by_path[self._overlay.path_between(source_id, target_id)]

    @cached_property
    def _ranks_by_path(self) -> HopIndex:
        return HopIndex(self._overlay.hop_paths, self.hop_detours)

    def first_hops(self, part: str) -> np.ndarray:
        """Return the overlay's hops with which cases begin the detour or the fold with this id.

        Any other id has none.
        """
        if fold := self.folds.get(part):
            return self._kept[self._entries(fold)]
        if detour := self.get(part):
            return self._kept[self._first_hops[self._occurrence_groups == self._order[detour.rank]]]
        return self._kept[:0]

    def path_counts(self, source_id: str, target_id: str) -> tuple[int, int]:
        """Return the cases and the occurrences of a yellow path, or of a line into or out of a fold."""
        if fold := self.folds.get(source_id) or self.folds.get(target_id):
            return self.fold_counts(fold)
        cases, occurrences = self._overlay.path_counts[self._overlay.path_between(source_id, target_id)].tolist()
        return cases, occurrences

    def fold_counts(self, fold: Fold) -> tuple[int, int]:
        """Return how many cases pass this fold, and how often in all."""
        cases, runs = self._fold_counts[fold.number].tolist()
        return cases, runs

    @cached_property
    def folds(self) -> dict[str, Fold]:
        return {fold.id: fold for fold in self._folds}

    def activities_in(self, fold: Fold) -> dict[str, int]:
        """Return the fold's activities with their events in it, most frequent first."""
        hops = self._hops_in(fold)
        events = np.bincount(self._overlay.node_in[self._hops.rows[hops, HEAD]], self._hop_cases[hops])
        events[: self._overlay.model_nodes] = 0
        nodes = np.argsort(-events, kind="stable")[: np.count_nonzero(events)].tolist()
        return {str(self._overlay.node_labels[node]): int(events[node]) for node in nodes}

    def runs_of(self, fold: Fold) -> dict[tuple[str, ...], int]:
        """Return the fold's runs, as ids of activities, with their occurrences, most frequent first."""
        runs: Counter[tuple[str, ...]] = Counter()
        hops = self._hops_in(fold)
        for run in np.split(hops, hops.searchsorted(self._entries(fold)[1:])):
            runs[tuple(map(self._head_id, self._hops.rows[run[:-1], HEAD].tolist()))] += int(self._hop_cases[run[0]])
        return dict(runs.most_common())

    def occurrences_within(self, folds: Iterable[Fold]) -> np.ndarray:
        """Return for each path of the overlay how often it is taken within these folds."""
        hops = np.concatenate([self._kept[:0], *map(self._hops_in, folds)])
        return np.bincount(self._paths[hops], self._hop_cases[hops], len(self._overlay.path_ends))

    @cached_property
    def _folds(self) -> list[Fold]:
        ends = [[self._overlay.node_ids[node] for node in nodes] for nodes in self._fold_ends.tolist()]
        return [Fold(f"fold_{source}__{target}", source, target, n) for n, (source, target) in enumerate(ends)]

    @cached_property
    def _hop_folds(self) -> np.ndarray:
        return self._table[:, FOLD].copy()

    @cached_property
    def _hop_cases(self) -> np.ndarray:
        return np.repeat(self._counts, np.diff(self._hops.offsets))

    @cached_property
    def _fold_counts(self) -> np.ndarray:
        at_entries = np.where(self._hops.rows[:, TAIL] < len(self._net.vertices), self._hop_folds, np.int32(NONE))
        return count_groups(at_entries, len(self._fold_ends), self._hops.offsets, self._counts)

    def _hops_in(self, fold: Fold) -> np.ndarray:
        return np.flatnonzero(self._hop_folds == fold.number)

    def _entries(self, fold: Fold) -> np.ndarray:
        hops = self._hops_in(fold)
        return hops[self._hops.rows[hops, TAIL] < len(self._net.vertices)]

    @cached_property
    def hop_detours(self) -> np.ndarray:
        """Return for each of the overlay's hops the rank of its detour, or NONE if it is blue."""
        ranks, yellow = np.full(len(self._overlay.hop_paths), NONE, np.int32), self._paths != BLUE
        ranks[self._kept[yellow]] = np.argsort(self._order)[self._occurrence_groups[self._table[yellow, OCCURRENCE]]]
        return ranks

    @cached_property
    def hop_folds(self) -> np.ndarray:
        """Return for each of the overlay's hops the number of its fold, or NONE."""
        numbers = np.full(len(self._overlay.hop_paths), NONE, np.int32)
        numbers[self._kept] = self._hop_folds
        return numbers

    @cached_property
    def variants_by_detour(self) -> HopIndex:
        return HopIndex(self.hop_detours, self._overlay.hop_variants)

    def steps_of(self, example: int) -> Iterator[Step]:
        """Yield the steps of the occurrence that begins with this hop."""
        table, vertices = self._table, len(self._net.vertices)
        occurrences = table[example : self._variant_end(example), OCCURRENCE]
        hops = example + np.flatnonzero(occurrences == occurrences[0])
        for row, described in zip(self._hops.rows[hops].tolist(), table[hops].tolist(), strict=True):
            source, target = self._tail_id(row[TAIL]), self._head_id(row[HEAD])
            if described[FOLD] == NONE:
                yield Step(source, target, bool(described[AGAIN]))
            elif row[TAIL] < vertices:
                yield Step(source, self._folds[described[FOLD]].id)
            elif row[HEAD] < vertices:
                yield Step(self._folds[described[FOLD]].id, target, bool(described[AGAIN]))

    def gaps_of(self, example: int) -> Iterator[Gap]:
        rows = self._hops.rows
        for first in self._segments(example):
            left, rejoined = int(rows[first, TAIL]), int(rows[self._table[first, LAST], HEAD])
            if tasks := tuple(str(self._overlay.node_labels[node]) for node in self._tasks_between(left, rejoined)):
                yield Gap(self._tail_id(left), self._head_id(rejoined), tasks)

    def displaced_of(self, example: int) -> Iterator[Displaced]:
        overlay, rows = self._overlay, self._hops.rows
        for first in self._segments(example):
            last = int(self._table[first, LAST])
            for hop, gap in enumerate(self._table[first:last, FILLS].tolist(), first):
                if gap != NONE:
                    activity = str(overlay.node_labels[overlay.node_in[rows[hop, HEAD]]])
                    yield Displaced(
                        activity, self._tail_id(rows[first, TAIL]), self._head_id(rows[last, HEAD]), first - gap
                    )

    def _segments(self, example: int) -> list[int]:
        """Return the first hop of each segment in the occurrence that begins with this hop."""
        table, (tail, head) = self._table, self._hops.rows[example, [TAIL, HEAD]]
        root = int(table[table[example, FIRST], JOINED])
        if root == NONE or self._tail_id(tail) == self._head_id(head):  # an immediate repeat stands alone
            return []
        return (root + np.flatnonzero(table[root : self._variant_end(example), JOINED] == root)).tolist()

    def _variant_end(self, hop: int) -> int:
        offsets = self._hops.offsets
        return int(offsets[offsets.searchsorted(hop, "right")])

    def _tail_id(self, vertex: int) -> str:
        return self._overlay.node_ids[self._overlay.node_out[vertex]]

    def _head_id(self, vertex: int) -> str:
        return self._overlay.node_ids[self._overlay.node_in[vertex]]


@lru_cache(maxsize=16384)
def _key(node_id: str) -> int:
    return int.from_bytes(hashlib.blake2b(node_id.encode(), digest_size=8).digest())

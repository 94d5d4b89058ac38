"""Escaping-edges precision: over every prefix of the aligned runs, the activities taken next over those allowed."""

import numpy as np

from pim.base.kernel import inner, integer, kernel
from pim.conformance.tree.marking import closing_cost, copy, deepest_level, index_of, is_open, reset, step_cost, take
from pim.conformance.tree.net import DEPTH, SOURCE, Net
from pim.conformance.tree.runs import TASK, Runs

# A prefix can lead to several markings when a loop holds a parallel block. Real models stay far below this.
MAX_MARKINGS = 256
LAST_TASK, FIRST_CHILD, SIBLING, CHILDREN, ALLOWED = range(5)  # columns of the tree of prefixes


@kernel
def precision(net: Net, runs: Runs, counts: np.ndarray, one_in: float) -> float:
    """Return the precision of the runs.

    Refinement lets a step that fewer than one in `one_in` of a prefix's cases take count only in part. For the measure
    itself, `one_in` is infinite.
    """
    steps, offsets = runs
    prefixes = np.empty((offsets[-1] + 1, 5), np.int32)  # a trie
    cases = np.empty(len(prefixes), np.int64)
    path = np.empty(len(prefixes), np.int32)
    follows = np.zeros((len(net.vertices) + 1, len(net.vertices) // 63 + 1), np.int64)  # bit sets; the last is scratch
    _tabulate_follows(net, follows)
    markings, successors = (
        np.empty((MAX_MARKINGS, len(net.regions)), np.int32),
        np.empty((MAX_MARKINGS, len(net.regions)), np.int32),
    )
    reset(net, markings[0])
    prefixes[0, FIRST_CHILD] = prefixes[0, CHILDREN] = cases[0] = 0
    # The prefixes so far, and the markings that the present one can lead to.
    known = possible = integer(1)
    prefixes[0, ALLOWED] = _count_allowed(net, markings, possible, follows)
    for run in range(len(counts)):
        first, stop, prefix, known_before = offsets[run], offsets[run + 1], 0, known
        cases[0] += counts[run]
        for at in range(first, stop):
            child = prefixes[prefix, FIRST_CHILD]
            while child and prefixes[child, LAST_TASK] != steps[at, TASK]:
                child = prefixes[child, SIBLING]
            if not child:
                child, known = known, known + 1
                prefixes[child, LAST_TASK], prefixes[child, SIBLING] = steps[at, TASK], prefixes[prefix, FIRST_CHILD]
                prefixes[child, FIRST_CHILD] = prefixes[child, CHILDREN] = cases[child] = 0
                prefixes[prefix, FIRST_CHILD] = child
                prefixes[prefix, CHILDREN] += 1
            cases[child] += counts[run]
            prefix = path[at - first] = child
        if known == known_before:
            continue
        reset(net, markings[0])
        possible = integer(1)
        for at in range(first, stop):
            possible = _advance(net, markings, possible, steps[at, TASK], successors)
            if path[at - first] >= known_before:
                prefixes[path[at - first], ALLOWED] = _count_allowed(net, markings, possible, follows)
    taken, allowed = 0.0, 0
    for prefix in range(known):
        child = prefixes[prefix, FIRST_CHILD]
        while child:
            taken += min(cases[prefix], cases[child] * one_in)
            child = prefixes[child, SIBLING]
        allowed += cases[prefix] * max(prefixes[prefix, ALLOWED], prefixes[prefix, CHILDREN])
    return taken / allowed if allowed else 1.0


@inner
def _tabulate_follows(net: Net, follows: np.ndarray) -> None:
    """Fill in for each vertex the tasks that can come next without leaving its region."""
    for task in range(len(net.vertices)):
        for level in range(net.vertices[task, DEPTH], -1, -1):
            holder = net.vertex_at[task, level]
            for vertex in range(len(net.vertices)):
                if net.distance[vertex, holder] == 0:
                    follows[vertex, task // 63] |= 1 << task % 63
            if net.distance[net.regions[net.region_at[task, level], SOURCE], holder]:
                break


@inner
def _advance(net: Net, markings: np.ndarray, possible: int, task: int, successors: np.ndarray) -> int:
    only = _only_level(net, markings[0], task) if possible == 1 else -1
    if only >= 0:  # most steps, and they need no copies
        take(net, markings[0], task, only)
        return possible
    found = 0
    for index in range(possible):
        for level in range(deepest_level(net, markings[index], task), -1, -1):
            if found < len(successors) and step_cost(net, markings[index], task, level) == 0:
                copy(markings[index], successors[found])
                take(net, successors[found], task, level)
                if index_of(successors, found) == found:
                    found += 1
    for index in range(found):
        copy(successors[index], markings[index])
    return found


@inner
def _only_level(net: Net, marking: np.ndarray, task: int) -> int:
    """Return the level at which the next task of a run must be taken, or -1 if an outer one may do too."""
    deepest = deepest_level(net, marking, task)
    for level in range(deepest):
        block = net.vertex_at[task, level]
        if net.distance[block, block] == 0 and step_cost(net, marking, task, level) == 0:
            return -1
    return deepest


@inner
def _count_allowed(net: Net, markings: np.ndarray, possible: int, follows: np.ndarray) -> int:
    union = len(follows) - 1
    for index in range(possible):
        for region in range(len(net.regions)):
            if is_open(net, markings[index], region) and closing_cost(net, markings[index], region) == 0:
                for word in range(follows.shape[1]):
                    follows[union, word] |= follows[markings[index, region], word]
    allowed = 0
    for word in range(follows.shape[1]):
        while follows[union, word]:
            follows[union, word] &= follows[union, word] - 1
            allowed += 1
    return allowed

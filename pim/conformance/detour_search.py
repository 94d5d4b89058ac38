"""The kernels that group each variant's yellow hops into detours.

A *stray* is an event that the alignment makes a log move. A *stretch* is the hops from one point at which case and
model agree, over any strays, to the next. It has a *gap* if the model needs tasks between those two points. A stray
is *displaced* if a gap lacks it: the case did that task, but elsewhere.

One case's detour is a *passage*: either stretches that have gaps or displaced strays, joined by the latter, or else
yellow hops in a row. A task's immediate repeat is always a passage of its own. Passages with the same paths, gaps
and displaced tasks get the same signature, and are one detour.
"""

import numpy as np

from pim.base.kernel import inner, kernel
from pim.conformance.overlay import BLUE, FLOW_HEAD
from pim.conformance.tree.hops import EVENT, HEAD, NO_EVENT, TAIL
from pim.conformance.tree.net import DEPTH, FAR, LOG_MOVE, WEIGHT, Net

NONE = -1
LONG_RUN = 3  # so many different outside activities in a row fold into one box
REACH = 256  # hops between a gap and a stray that may fill it; this keeps very long cases linear

# Columns of the table that describes each hop.
FIRST, LAST = 0, 1  # the hops with which its stretch begins and ends
JOINED = 2  # on a stretch's first hop: an earlier stretch of the same passage, itself, or NONE if it may fall apart
FILLS = 3  # if the hop arrives at a displaced stray: the first hop of the stretch with the gap
AGAIN = 4  # 1 if it arrives at a task that the case did before, and one of the two events is a stray
FOLD = 5  # the long run of outside activities that it enters, lies in or leaves
PASSAGE = 6  # of a yellow hop
COLUMNS = 7


@inner
def _arrives_at_stray(hops: np.ndarray, levels: np.ndarray, hop: int) -> bool:
    return hops[hop, EVENT] != NO_EVENT and levels[hops[hop, EVENT]] == LOG_MOVE


@inner
def _is_task(net: Net, vertex: int) -> bool:
    return vertex < len(net.vertices) and net.vertices[vertex, DEPTH] >= 0


@inner
def _gap(net: Net, hops: np.ndarray, first: int, last: int) -> int:
    """How many tasks the model needs between the ends of a stretch. An immediate repeat lacks none."""
    left, rejoined = hops[first, TAIL], hops[last, HEAD]
    if net.distance[left, rejoined] >= FAR or (first == last and left == rejoined and _is_task(net, left)):
        return 0
    return net.distance[left, rejoined]


@inner
def _lies_between(net: Net, task: int, left: int, rejoined: int) -> bool:
    """Whether the task, or a parallel block around it, is on a shortest way between two vertices."""
    for level in range(net.vertices[task, DEPTH] + 1):
        holder = net.vertex_at[task, level]
        length = net.distance[left, holder] + net.vertices[holder, WEIGHT] + net.distance[holder, rejoined]
        if length == net.distance[left, rejoined]:
            return True
    return False


@inner
def _root(table: np.ndarray, stretch: int) -> int:
    """The earliest stretch of a passage (union-find, with path halving)."""
    while table[stretch, JOINED] != stretch:
        table[stretch, JOINED] = table[table[stretch, JOINED], JOINED]
        stretch = table[stretch, JOINED]
    return stretch


@inner
def _mark_stretches(hops: np.ndarray, levels: np.ndarray, table: np.ndarray) -> None:
    first = 0
    for last in range(len(hops)):
        if not _arrives_at_stray(hops, levels, last):
            for hop in range(first, last + 1):
                table[hop, FIRST], table[hop, LAST] = first, last
            first = last + 1


@inner
def _fill_gaps(
    net: Net, hops: np.ndarray, levels: np.ndarray, start: int, stop: int, table: np.ndarray, filled: np.ndarray
) -> None:
    """Give each gap of a variant the nearest strays that it lacks, and join their stretches."""
    for first in range(start, stop):
        last = table[first, LAST]
        lacking = _gap(net, hops, first, last) if table[first, FIRST] == first else 0
        if lacking and table[first, JOINED] == NONE:
            table[first, JOINED] = first
        for turn in range(2 * min(REACH, stop - start) if lacking else 0):
            hop = first + turn // 2 if turn % 2 == 0 else first - 1 - turn // 2  # outwards, to either side in turn
            if not start <= hop < stop or table[hop, FILLS] != NONE or not _arrives_at_stray(hops, levels, hop):
                continue
            task, stretch = hops[hop, HEAD], table[hop, FIRST]
            if not _is_task(net, task) or filled[task] == first:
                continue
            if _lies_between(net, task, hops[first, TAIL], hops[last, HEAD]):
                table[hop, FILLS], filled[task] = first, first
                if table[stretch, JOINED] == NONE:
                    table[stretch, JOINED] = stretch
                one, other = _root(table, first), _root(table, np.int64(stretch))
                table[max(one, other), JOINED] = min(one, other)
                lacking -= 1
                if not lacking:
                    break


@inner
def _mark_repeats(
    net: Net, hops: np.ndarray, levels: np.ndarray, start: int, stop: int, table: np.ndarray, latest: np.ndarray
) -> None:
    """`latest` holds, for each task, the last hop that arrived at it. Parallel branches are not in order of time."""
    for hop in range(start, stop):
        table[hop, AGAIN] = 0
        task = hops[hop, HEAD]
        if _is_task(net, task):
            before = latest[task]
            is_repeat = before >= start and hops[before, EVENT] < hops[hop, EVENT]
            if is_repeat and (_arrives_at_stray(hops, levels, hop) or _arrives_at_stray(hops, levels, before)):
                table[hop, AGAIN] = 1
            latest[task] = hop


@kernel
def describe_hops(net: Net, hops: np.ndarray, offsets: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """The table of hops, with all columns but FOLD and PASSAGE filled in."""
    table = np.full((len(hops), COLUMNS), NONE, np.int32)
    filled, latest = np.full(len(net.vertices), NONE, np.int32), np.full(len(net.vertices), NONE, np.int32)
    _mark_stretches(hops, levels, table)
    for variant in range(len(offsets) - 1):
        _fill_gaps(net, hops, levels, offsets[variant], offsets[variant + 1], table, filled)
        _mark_repeats(net, hops, levels, offsets[variant], offsets[variant + 1], table, latest)
    for hop in range(len(hops)):
        if table[hop, JOINED] != NONE:
            table[hop, JOINED] = _root(table, hop)
    return table


@kernel
def mark_folds(
    hops: np.ndarray, vertices: int, node_out: np.ndarray, node_in: np.ndarray, nodes: int, table: np.ndarray
) -> np.ndarray:
    """Fill in FOLD. All long runs between the same two of the model's `nodes` are one fold. Returns their ends."""
    fold_between = np.full((nodes, nodes), NONE, np.int32)
    ends = np.empty((len(hops) // LONG_RUN + 1, 2), np.int32)
    seen_in_run = np.full(len(node_in), NONE, np.int32)
    folds = entry = different = 0
    for hop in range(len(hops)):
        if hops[hop, TAIL] < vertices:
            entry, different = hop, 0
        head = hops[hop, HEAD]
        if head >= vertices:
            if seen_in_run[head] != entry:
                seen_in_run[head] = entry
                different += 1
        elif different >= LONG_RUN:
            source, target = node_out[hops[entry, TAIL]], node_in[head]
            if fold_between[source, target] == NONE:
                fold_between[source, target] = folds
                ends[folds, 0], ends[folds, 1] = source, target
                folds += 1
            for inside in range(entry, hop + 1):
                table[inside, FOLD] = fold_between[source, target]
    return ends[:folds].copy()


@inner
def _mix(one: np.uint64, other: np.uint64) -> np.uint64:
    """A hash of an ordered pair, with the constants of SplitMix64."""
    value = one * np.uint64(0x9E3779B97F4A7C15) + other
    value = (value ^ (value >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return value ^ (value >> np.uint64(31))


@kernel
def sign_passages(
    net: Net,
    hops: np.ndarray,
    hop_paths: np.ndarray,
    paths: int,
    folds: int,
    tail_keys: np.ndarray,
    head_keys: np.ndarray,
    table: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Fill in PASSAGE. Returns each passage's first yellow hop and its signature, a sum of hashes of what it holds.

    The keys are hashes of the nodes' ids, so a detour keeps its signature in any set of cases.
    """
    vertices = len(net.vertices)
    first_hops, signatures = np.empty(len(hops), np.int32), np.zeros(len(hops), np.uint64)
    passage_of_root = np.full(len(hops), NONE, np.int32)
    signed_in = np.full((paths + folds, 2), NONE, np.int32)  # by line and AGAIN: the last passage that has it
    passages, ongoing, entry = 0, NONE, 0
    for hop in range(len(hops)):
        tail, head, root = hops[hop, TAIL], hops[hop, HEAD], table[table[hop, FIRST], JOINED]
        if hop == table[hop, FIRST] or hop_paths[hop] == BLUE:
            ongoing = NONE
        if hop_paths[hop] == BLUE:
            continue
        is_repeat = tail == head and _is_task(net, tail)
        passage = NONE if is_repeat else ongoing if root == NONE else passage_of_root[root]
        if passage == NONE:
            passage, first_hops[passages] = passages, hop
            passages += 1
        if not is_repeat:
            ongoing = passage
            if root != NONE:
                passage_of_root[root] = passage
        table[hop, PASSAGE] = passage

        if tail < vertices:
            entry = hop
        line, source_key = hop_paths[hop], tail_keys[tail]
        if table[hop, FOLD] != NONE:
            if head >= vertices:
                continue  # a fold counts once, on the hop that leaves it
            line, source_key = paths + table[hop, FOLD], ~tail_keys[hops[entry, TAIL]]
        again = 1 if is_repeat else table[hop, AGAIN]
        if signed_in[line, again] != passage:
            signed_in[line, again] = passage
            signatures[passage] += _mix(_mix(source_key, head_keys[head]), np.uint64(again))

    for hop in range(len(hops)):
        first, last = table[hop, FIRST], table[hop, LAST]
        if table[first, JOINED] == NONE or passage_of_root[table[first, JOINED]] == NONE:
            continue
        passage, left, rejoined = passage_of_root[table[first, JOINED]], hops[first, TAIL], hops[last, HEAD]
        ends_key = _mix(tail_keys[left], head_keys[rejoined])
        if hop == first and _gap(net, hops, first, last):  # the first step tells the branches of a block apart
            signatures[passage] += _mix(head_keys[net.flows[net.next_flow[left, rejoined], FLOW_HEAD]], ends_key)
        if table[hop, FILLS] != NONE:
            signatures[passage] += _mix(~head_keys[hops[hop, HEAD]], ends_key)
    return first_hops[:passages].copy(), signatures[:passages].copy()

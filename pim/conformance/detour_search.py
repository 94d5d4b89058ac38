"""The kernels that group each variant's yellow hops into detours.

A *segment* is the hops from one point at which case and model agree, over any log moves, to the next such point. It has
a *gap* if the model needs tasks between those two points. A log move is *displaced* if a gap lacks its task: the case
did that task, but elsewhere.

An *occurrence* of a detour in one case is either a set of segments with gaps, joined by the log moves displaced from
them, or else yellow hops in a row. A task's immediate repeat is always an occurrence of its own. Occurrences with the
same paths, gaps and displaced tasks get the same signature, and are one detour.
"""

import numpy as np

from pim.base.kernel import inner, kernel
from pim.conformance.overlay import BLUE, FLOW_HEAD, FROM_NODE, TO_NODE
from pim.conformance.tree.hops import EVENT, HEAD, NO_EVENT, TAIL
from pim.conformance.tree.net import DEPTH, FAR, LOG_MOVE, WEIGHT, Net

NONE = -1
LONG_RUN = 3  # so many different outside activities in a row fold into one box
REACH = 256  # deviating hops between a gap and a log move that may fill it; this keeps very long cases linear

# Columns of the table that describes each hop.
FIRST, LAST = 0, 1  # the hops with which its segment begins and ends
JOINED = 2  # on a segment's first hop: an earlier segment of the same occurrence, itself, or NONE if it may fall apart
FILLS = 3  # if the hop arrives at a displaced log move: the first hop of the segment with the gap
AGAIN = 4  # 1 if it arrives at a task that the case did before, and one of the two events is a log move
FOLD = 5  # the long run of outside activities that it enters, lies in or leaves
OCCURRENCE = 6  # of a yellow hop
COLUMNS = 7


@inner
def _arrives_at_log_move(hops: np.ndarray, levels: np.ndarray, hop: int) -> bool:
    return hops[hop, EVENT] != NO_EVENT and levels[hops[hop, EVENT]] == LOG_MOVE


@inner
def _is_task(net: Net, vertex: int) -> bool:
    return vertex < len(net.vertices) and net.vertices[vertex, DEPTH] >= 0


@inner
def _gap(net: Net, hops: np.ndarray, first: int, last: int) -> int:
    """Return how many tasks the model needs between the ends of a segment. An immediate repeat needs none."""
    left, rejoined = hops[first, TAIL], hops[last, HEAD]
    if net.distance[left, rejoined] >= FAR or (first == last and left == rejoined and _is_task(net, left)):
        return 0
    return net.distance[left, rejoined]


@inner
def _lies_between(net: Net, task: int, left: int, rejoined: int) -> bool:
    """Return whether the task, or a parallel block around it, is on a shortest way between two vertices."""
    for level in range(net.vertices[task, DEPTH] + 1):
        holder = net.vertex_at[task, level]
        length = net.distance[left, holder] + net.vertices[holder, WEIGHT] + net.distance[holder, rejoined]
        if length == net.distance[left, rejoined]:
            return True
    return False


@inner
def _root(table: np.ndarray, segment: int) -> int:
    """Return the earliest segment of the same occurrence, by union-find with path halving."""
    while table[segment, JOINED] != segment:
        table[segment, JOINED] = table[table[segment, JOINED], JOINED]
        segment = table[segment, JOINED]
    return segment


@inner
def _mark_segments(hops: np.ndarray, levels: np.ndarray, table: np.ndarray) -> None:
    first = 0
    for last in range(len(hops)):
        if not _arrives_at_log_move(hops, levels, last):
            for hop in range(first, last + 1):
                table[hop, FIRST], table[hop, LAST] = first, last
            first = last + 1


@inner
def _join(table: np.ndarray, one: int, other: int) -> None:
    if table[one, JOINED] == NONE:
        table[one, JOINED] = one
    if table[other, JOINED] == NONE:
        table[other, JOINED] = other
    one_root, other_root = _root(table, one), _root(table, other)
    table[max(one_root, other_root), JOINED] = min(one_root, other_root)


@inner
def _nearest_log_move(
    hops: np.ndarray, levels: np.ndarray, table: np.ndarray, task: int, near: int, start: int, stop: int
) -> int:
    """Return the hop nearest to `near` that arrives at a log move of this task which fills no gap yet, or NONE."""
    for offset in range(min(REACH, max(stop - near, near - start))):
        for hop in (near + offset, near - 1 - offset):
            is_free = start <= hop < stop and hops[hop, HEAD] == task and table[hop, FILLS] == NONE
            if is_free and _arrives_at_log_move(hops, levels, hop):
                return hop
    return NONE


@kernel
def deviating_hops(
    net: Net, hops: np.ndarray, offsets: np.ndarray, levels: np.ndarray, hop_paths: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the hops that are yellow or touch a log move, their offsets by variant, and their AGAIN column."""
    kept, again = np.empty(len(hops), np.int32), np.empty(len(hops), np.bool_)
    kept_offsets = np.zeros(len(offsets), np.int64)
    latest = np.full(len(net.vertices), NONE, np.int32)  # by task: the last hop that arrived at it
    count, leaves_log_move = 0, False
    for variant in range(len(offsets) - 1):
        for hop in range(offsets[variant], offsets[variant + 1]):
            head, is_log_move = hops[hop, HEAD], _arrives_at_log_move(hops, levels, hop)
            if is_log_move or leaves_log_move or hop_paths[hop] != BLUE:
                kept[count], again[count] = hop, False
                if _is_task(net, head) and latest[head] >= offsets[variant]:
                    is_later = hops[latest[head], EVENT] < hops[hop, EVENT]  # branches are not in order of time
                    again[count] = is_later and (is_log_move or _arrives_at_log_move(hops, levels, latest[head]))
                count += 1
            if head < len(latest):
                latest[head] = hop
            leaves_log_move = is_log_move
        kept_offsets[variant + 1] = count
    return kept[:count].copy(), kept_offsets, again[:count]


@kernel
def join_segments(net: Net, hops: np.ndarray, offsets: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """Return the table of hops with FIRST, LAST, JOINED and FILLS. A gap takes the nearest log moves it lacks."""
    table = np.full((len(hops), COLUMNS), NONE, np.int32)
    unmatched_tasks, unmatched_in = np.empty(len(net.vertices), np.int32), np.full(len(net.vertices), NONE, np.int32)
    _mark_segments(hops, levels, table)
    for variant in range(len(offsets) - 1):
        start, stop, log_moves = offsets[variant], offsets[variant + 1], 0
        for hop in range(start, stop):
            head = hops[hop, HEAD]
            if hop != table[hop, LAST] and _is_task(net, head) and unmatched_in[head] != variant:
                unmatched_tasks[log_moves], unmatched_in[head] = head, variant
                log_moves += 1
        for first in range(start, stop):
            last = table[first, LAST]
            lacking = _gap(net, hops, first, last) if table[first, FIRST] == first else 0
            if lacking:
                _join(table, first, first)
            for index in range(log_moves if lacking else 0):
                task = unmatched_tasks[index]
                if lacking and _lies_between(net, task, hops[first, TAIL], hops[last, HEAD]):
                    hop = _nearest_log_move(hops, levels, table, task, first, start, stop)
                    if hop != NONE:
                        table[hop, FILLS] = first
                        _join(table, first, int(table[hop, FIRST]))
                        lacking -= 1
    for hop in range(len(hops)):
        if table[hop, JOINED] != NONE:
            table[hop, JOINED] = _root(table, hop)
    return table


@kernel
def mark_folds(
    hops: np.ndarray, vertices: int, node_out: np.ndarray, node_in: np.ndarray, nodes: int, table: np.ndarray
) -> np.ndarray:
    """Fill in FOLD, and return each fold's ends. All long runs between the same two `nodes` are one fold."""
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
                ends[folds, FROM_NODE], ends[folds, TO_NODE] = source, target
                folds += 1
            for inside in range(entry, hop + 1):
                table[inside, FOLD] = fold_between[source, target]
    return ends[:folds].copy()


@inner
def _mix(one: np.uint64, other: np.uint64) -> np.uint64:
    """Return a hash of an ordered pair, with the constants of SplitMix64."""
    value = one * np.uint64(0x9E3779B97F4A7C15) + other
    value = (value ^ (value >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return value ^ (value >> np.uint64(31))


@kernel
def sign_occurrences(
    net: Net,
    hops: np.ndarray,
    hop_paths: np.ndarray,
    paths: int,
    folds: int,
    tail_keys: np.ndarray,
    head_keys: np.ndarray,
    table: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Fill in OCCURRENCE, and return each occurrence's first yellow hop and its signature.

    A signature is a sum of hashes of what the occurrence holds.
    The keys are hashes of the nodes' ids, so a detour keeps its signature in any set of cases.
    """
    vertices = len(net.vertices)
    first_hops, signatures = np.empty(len(hops), np.int32), np.zeros(len(hops), np.uint64)
    occurrence_of_root = np.full(len(hops), NONE, np.int32)
    signed_in = np.full((paths + folds, 2), NONE, np.int32)  # by line and AGAIN: the last occurrence that has it
    occurrences, ongoing, entry = 0, NONE, 0
    for hop in range(len(hops)):
        tail, head, root = hops[hop, TAIL], hops[hop, HEAD], table[table[hop, FIRST], JOINED]
        if hop == table[hop, FIRST] or hop_paths[hop] == BLUE:
            ongoing = NONE
        if hop_paths[hop] == BLUE:
            continue
        is_repeat = tail == head and _is_task(net, tail)
        occurrence = NONE if is_repeat else ongoing if root == NONE else occurrence_of_root[root]
        if occurrence == NONE:
            occurrence, first_hops[occurrences] = occurrences, hop
            occurrences += 1
        if not is_repeat:
            ongoing = occurrence
            if root != NONE:
                occurrence_of_root[root] = occurrence
        table[hop, OCCURRENCE] = occurrence

        if tail < vertices:
            entry = hop
        line, source_key = hop_paths[hop], tail_keys[tail]
        if table[hop, FOLD] != NONE:
            if head >= vertices:
                continue  # a fold counts once, on the hop that leaves it
            line, source_key = paths + table[hop, FOLD], ~tail_keys[hops[entry, TAIL]]
        again = 1 if is_repeat else table[hop, AGAIN]
        if signed_in[line, again] != occurrence:
            signed_in[line, again] = occurrence
            signatures[occurrence] += _mix(_mix(source_key, head_keys[head]), np.uint64(again))

    for hop in range(len(hops)):
        first, last = table[hop, FIRST], table[hop, LAST]
        if table[first, JOINED] == NONE or occurrence_of_root[table[first, JOINED]] == NONE:
            continue
        occurrence, left, rejoined = occurrence_of_root[table[first, JOINED]], hops[first, TAIL], hops[last, HEAD]
        ends_key = _mix(tail_keys[left], head_keys[rejoined])
        if hop == first and _gap(net, hops, first, last):  # the first step tells the branches of a block apart
            signatures[occurrence] += _mix(head_keys[net.flows[net.next_flow[left, rejoined], FLOW_HEAD]], ends_key)
        if table[hop, FILLS] != NONE:
            signatures[occurrence] += _mix(~head_keys[hops[hop, HEAD]], ends_key)
    return first_hops[:occurrences].copy(), signatures[:occurrences].copy()

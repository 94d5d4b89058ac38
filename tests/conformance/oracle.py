"""Slow, plain references for alignments and precision."""

from collections import Counter, defaultdict, deque
from functools import cache

from pim.model.tree import TAU, Operator, ProcessTree


def petri_net_cost(tree, trace):
    import pm4py
    from pm4py.algo.conformance.alignments.petri_net import algorithm as aligner
    from pm4py.objects.log.obj import Event, Trace

    net = pm4py.convert_to_petri_net(pm4py.parse_process_tree(repr(tree)))
    events = Trace([Event({"concept:name": name}) for name in trace])
    return aligner.apply_trace(events, *net, variant=aligner.Variants.VERSION_DIJKSTRA_NO_HEURISTICS)["cost"] // 10_000


@cache
def remainders(tree):
    """Each activity that can come first, with a tree for what may follow it."""
    operator, children = tree.operator, tree.children
    if operator is None:
        return frozenset() if tree.is_silent else frozenset([(tree.label, TAU)])
    if operator is Operator.CHOICE:
        return frozenset().union(*map(remainders, children))
    if operator is Operator.LOOP:
        body, redo = children
        again = ProcessTree(Operator.CHOICE, (TAU, ProcessTree(Operator.SEQUENCE, (redo, tree))))
        found = {(name, _join(Operator.SEQUENCE, rest, again)) for name, rest in remainders(body)}
        if not body.shortest_run:
            found |= {(name, _join(Operator.SEQUENCE, rest, tree)) for name, rest in remainders(redo)}
        return frozenset(found)
    found = set()
    for index, child in enumerate(children):
        before = children[:index] if operator is Operator.PARALLEL else ()
        found |= {(name, _join(operator, *before, rest, *children[index + 1 :])) for name, rest in remainders(child)}
        if operator is Operator.SEQUENCE and child.shortest_run:
            break
    return frozenset(found)


def _join(operator, *parts):
    parts = tuple(part for part in parts if not part.is_silent)
    return ProcessTree(operator, parts) if len(parts) > 1 else parts[0] if parts else TAU


class Language:
    def __init__(self, tree):
        self.tree = tree

    def after(self, prefix):
        states = {self.tree}
        for activity in prefix:
            states = {rest for state in states for name, rest in remainders(state) if name == activity}
        return states

    def accepts(self, run):
        return any(state.shortest_run == 0 for state in self.after(run))

    def equals(self, other):
        pairs = [(frozenset([self.tree]), frozenset([other.tree]))]
        seen = set(pairs)
        for pair in pairs:
            if len({any(state.shortest_run == 0 for state in states) for states in pair}) > 1:
                return False
            moves = [[move for state in states for move in remainders(state)] for states in pair]
            for activity in {name for side in moves for name, _ in side}:
                after = tuple(frozenset(rest for name, rest in side if name == activity) for side in moves)
                if not all(after):
                    return False
                if after not in seen:
                    seen.add(after)
                    pairs.append(after)
        return True

    def cost(self, trace):
        queue, seen = deque([(0, 0, self.tree)]), set()
        while True:
            cost, position, state = queue.popleft()
            if position == len(trace) and state.shortest_run == 0:
                return cost
            if (position, state) in seen:
                continue
            seen.add((position, state))
            queue.append((cost + 1, min(position + 1, len(trace)), state))
            for name, rest in remainders(state):
                queue.append((cost + 1, position, rest))
                if trace[position : position + 1] == (name,):
                    queue.appendleft((cost, position + 1, rest))

    def precision(self, runs, counts):
        cases, taken = Counter(), defaultdict(set)
        for run, count in zip(runs, counts, strict=True):
            for length in range(len(run) + 1):
                cases[tuple(run[:length])] += count
                taken[tuple(run[:length])].update(run[length : length + 1])
        allowed = {prefix: {name for state in self.after(prefix) for name, _ in remainders(state)} for prefix in cases}
        total = sum(count * len(allowed[prefix]) for prefix, count in cases.items())
        return sum(count * len(taken[prefix]) for prefix, count in cases.items()) / total if total else 1

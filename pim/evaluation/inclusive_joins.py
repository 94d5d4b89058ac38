"""Playing out a graph with every join read as an inclusive (OR) join.

Split Miner first joins branches with OR gateways, and then replaces each by XOR or AND. Where that goes wrong, tokens
pile up or wait forever, and the model has no fitness. The inclusive reading undoes the replacement.
"""

from collections.abc import Iterator
from functools import reduce
from operator import and_

import numpy as np

from pim.base.progress import Progress, unwatched
from pim.conformance.petri.states import MAX_STATES, SILENT, StateSpace, Unscorable
from pim.model.graph import FlowGraph, NodeKind

STATES_BETWEEN_CHECKS = 4096


class _TokenGame:
    """A marking is a bit set of the nodes that a token has reached. Tokens that meet at a node become one."""

    def __init__(self, graph: FlowGraph) -> None:
        self.nodes = {1 << number: node for number, node in enumerate(graph.nodes)}
        bits = {node.id: bit for bit, node in self.nodes.items()}
        self.sources: dict[int, set[int]] = {bit: set() for bit in self.nodes}
        self.targets: dict[int, set[int]] = {bit: set() for bit in self.nodes}
        for _, source, target in graph.flows:
            self.sources[bits[target]].add(bits[source])
            self.targets[bits[source]].add(bits[target])
        self.initial = sum(bit for bit, node in self.nodes.items() if node.kind is NodeKind.START)
        # A join waits for each token that can still get to it, unless that token would have to start over.
        self.awaited = {bit: self._upstream(bit, passed) for bit, passed in self._dominators().items()}

    def _dominators(self) -> dict[int, int]:
        """Return for each node those that every way from the start to it passes, itself included."""
        found, before = dict.fromkeys(self.nodes, sum(self.nodes)), None
        while found != before:
            before = dict(found)
            for bit, sources in self.sources.items():
                found[bit] = bit | reduce(and_, [found[source] for source in sources] or [0])
        return found

    def _upstream(self, bit: int, barred: int) -> int:
        """Return the nodes from which a token can get to this one without passing a barred node."""
        found, pending = 0, [bit]
        while pending:
            new = [source for source in self.sources[pending.pop()] if not source & (found | barred)]
            found |= sum(new)
            pending += new
        return found

    def moves(self, marking: int) -> Iterator[tuple[str | None, int]]:
        """Yield each step's activity, and the marking after it."""
        reached = [bit for bit in self.nodes if bit & marking]
        enabled = [bit for bit in reached if not marking & self.awaited[bit]]
        gateways = [bit for bit in enabled if self.nodes[bit].kind is not NodeKind.TASK]
        # Gateways take no time, so one order of them stands for all, which keeps the states few. If joins on a cycle
        # all wait for each other, any of them may go first.
        for bit in gateways[:1] or enabled or reached:
            _, kind, label = self.nodes[bit]
            for given in sorted(self.targets[bit]) if kind is NodeKind.XOR else [sum(self.targets[bit])]:
                yield label if kind is NodeKind.TASK else None, marking & ~bit | given


def explore_inclusively(graph: FlowGraph, progress: Progress = unwatched) -> StateSpace:
    """Visit every reachable marking. `progress` may raise to cancel."""
    game = _TokenGame(graph)
    activities = tuple(sorted({node.label for node in graph.nodes if node.kind is NodeKind.TASK and node.label}))
    codes: dict[str | None, int] = {name: code for code, name in enumerate(activities)}
    markings, states, offsets, labels, targets = [game.initial], {game.initial: 0}, [0], [], []
    for marking in markings:
        for activity, after in game.moves(marking):
            if after not in states:
                states[after] = len(markings)
                markings.append(after)
            labels.append(codes.get(activity, SILENT))
            targets.append(states[after])
        offsets.append(len(labels))
        if len(markings) > MAX_STATES:
            raise Unscorable(f"With inclusive joins the model has more than {MAX_STATES:,} states, too many to search.")
        if len(offsets) % STATES_BETWEEN_CHECKS == 0:
            progress(0)
    arrays = np.array(offsets, np.int32), np.array(labels, np.int32), np.array(targets, np.int32)
    return StateSpace(activities, *arrays, final=states.get(0), dead=())

"""A model as a BPMN graph: tasks, gateways, events and the flows between them."""

import hashlib
from dataclasses import dataclass, field
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from pim.model.tree import Operator, ProcessTree


class Kind(StrEnum):
    START = "start"
    END = "end"
    TASK = "task"
    XOR = "xor"
    AND = "and"


class Node(NamedTuple):
    id: str
    kind: Kind
    label: str | None = None


class Flow(NamedTuple):
    id: str
    source: str
    target: str


@dataclass(frozen=True)
class FlowGraph:
    """Any BPMN model with XOR and AND gateways, block-structured or not."""

    nodes: tuple[Node, ...]
    flows: tuple[Flow, ...]


@dataclass(eq=False)
class Block:
    """A subtree's place in the graph: flow enters at the node `entry` and leaves from the node `exit`.

    For a choice or a parallel block those are its split and join, for a loop its join and split, and for a task the
    task itself. A silent step has neither: it is a bare flow. `flows` are those that the block itself adds: one
    between neighbours in a sequence, else, child by child, the flow into and out of it, or the one bare flow.
    """

    tree: ProcessTree
    entry: str = ""
    exit: str = ""
    children: list["Block"] = field(default_factory=list)
    flows: list[Flow] = field(default_factory=list)


@dataclass(frozen=True)
class TreeGraph(FlowGraph):
    """The graph of a process tree. Nodes come in reading order, from start to end."""

    root: Block
    blocks: dict[str, Block]  # by the id of either gateway


START = Node("start", Kind.START)
END = Node("end", Kind.END)


@lru_cache(maxsize=8192)
def activity_id(activity: str) -> str:
    """An activity's node id. It depends on the name alone, so a node keeps its id from one model to the next."""
    return f"activity_{_digest(activity)}"


def _digest(text: str) -> str:
    return hashlib.blake2b(text.encode(errors="surrogatepass"), digest_size=6).hexdigest()


def tree_graph(tree: ProcessTree) -> TreeGraph:
    """Translate a tree: each choice, parallel block and loop gets one split and one join."""
    builder = _Builder()
    root = builder.block(tree)
    builder.route(START.id, root, END.id)
    return TreeGraph((START, *builder.nodes, END), tuple(builder.flows), root, builder.blocks)


class _Builder:
    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self.flows: list[Flow] = []
        self.blocks: dict[str, Block] = {}
        self._uses: dict[str, int] = {}

    def block(self, tree: ProcessTree) -> Block:
        if tree.label is not None:
            task = Node(self._unique(activity_id(tree.label)), Kind.TASK, tree.label)
            self.nodes.append(task)
            return Block(tree, task.id, task.id)
        if tree.operator is None:
            return Block(tree)
        if tree.operator is Operator.SEQUENCE:
            return self._sequence(tree)
        return self._between_gateways(tree)

    def route(self, source: str, block: Block, target: str) -> list[Flow]:
        if not block.entry:
            return [self._flow(source, target)]
        return [self._flow(source, block.entry), self._flow(block.exit, target)]

    def _sequence(self, tree: ProcessTree) -> Block:
        block = Block(tree, children=[self.block(child) for child in tree.children])
        for step in block.children:
            if step.entry and block.exit:
                block.flows.append(self._flow(block.exit, step.entry))
            block.entry = block.entry or step.entry
            block.exit = step.exit or block.exit
        return block

    def _between_gateways(self, tree: ProcessTree) -> Block:
        name = self._unique(f"{tree.operator}_{_digest(chr(0).join(sorted(tree.activities)))}")
        kind = Kind.AND if tree.operator is Operator.PARALLEL else Kind.XOR
        split, join = f"{name}_split", f"{name}_join"
        block = Block(tree, join, split) if tree.operator is Operator.LOOP else Block(tree, split, join)
        self.nodes.append(Node(block.entry, kind))
        block.children = [self.block(child) for child in tree.children]
        self.nodes.append(Node(block.exit, kind))
        for index, child in enumerate(block.children):
            is_body = tree.operator is Operator.LOOP and index == 0
            block.flows += self.route(join, child, split) if is_body else self.route(split, child, join)
        self.blocks[split] = self.blocks[join] = block
        return block

    def _flow(self, source: str, target: str) -> Flow:
        flow = Flow(self._unique(f"flow_{source}__{target}"), source, target)
        self.flows.append(flow)
        return flow

    def _unique(self, name: str) -> str:
        uses = self._uses[name] = self._uses.get(name, 0) + 1
        return name if uses == 1 else f"{name}_{uses}"

"""A model as a BPMN graph: tasks, gateways, events and the flows between them."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from pim.model.numbering import EXIT, NO_NODE, number
from pim.model.tokens import NO_PARENT, PARENT, encode, outline_of, subtrees
from pim.model.tree import Operator, ProcessTree


class NodeKind(StrEnum):
    START = "start"
    END = "end"
    TASK = "task"
    XOR = "xor"
    AND = "and"
    OR = "or"
    EVENT = "event"  # between the start and the end


class Node(NamedTuple):
    id: str
    kind: NodeKind
    label: str | None = None


class Flow(NamedTuple):
    id: str
    source: str
    target: str


@dataclass(frozen=True)
class FlowGraph:
    """Any BPMN model, block-structured or not."""

    nodes: tuple[Node, ...]
    flows: tuple[Flow, ...]

    @property
    def blocks(self) -> "Mapping[str, Block]":
        """Return the blocks by the id of either of their gateways. Only the graph of a tree has any."""
        return {}


@dataclass(eq=False, slots=True)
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

    root: Block = field(compare=False)
    by_gateway: Mapping[str, Block] = field(compare=False)

    @property
    def blocks(self) -> Mapping[str, Block]:
        return self.by_gateway


START = Node("start", NodeKind.START)
END = Node("end", NodeKind.END)


def is_start(node_id: str) -> bool:
    """Return whether the node is a start event.

    A model that a person drew may have several: start, start_2 and so on.
    """
    return node_id.partition("_")[0] == START.id


def is_end(node_id: str) -> bool:
    return node_id.partition("_")[0] == END.id


@lru_cache(maxsize=8192)
def activity_id(activity: str) -> str:
    """Return an activity's node id. It depends on the name alone, so a node keeps its id from one model to the next."""
    return f"activity_{_digest(activity)}"


def _digest(text: str) -> str:
    return hashlib.blake2b(text.encode(errors="surrogatepass"), digest_size=6).hexdigest()


@lru_cache(maxsize=4)  # the alignment, the layout and the exports each ask for the graph of the model on screen
def tree_graph(tree: ProcessTree) -> TreeGraph:
    """Give ids to the nodes and flows that `number` lays down."""
    tokens = encode(tree)
    outline = outline_of(tokens)
    ends, numbered_flows = (table.tolist() for table in number(tokens, outline))
    parents = outline[:, PARENT].tolist()
    uses: dict[str, int] = {}

    def unique(name: str) -> str:
        use = uses[name] = uses.get(name, 0) + 1
        return name if use == 1 else f"{name}_{use}"

    blocks = {at: Block(subtree) for at, subtree in enumerate(subtrees(tree)) if subtree}
    nodes, gated = [START, *[END] * (tree.size - 1)], []
    for at, block in blocks.items():
        first, last = ends[at]
        if block.tree.label is not None:
            nodes[first] = Node(unique(activity_id(block.tree.label)), NodeKind.TASK, block.tree.label)
        elif _has_gateways(block.tree):
            nodes[first], nodes[last] = _gateways(block.tree, unique(_block_id(block.tree)))
            gated.append(at)
    ids = [node.id for node in nodes]
    for at, block in blocks.items():
        first, last = ends[at]
        if first != NO_NODE:
            block.entry, block.exit = ids[first], ids[last]
        if at:
            blocks[parents[at]].children.append(block)
    flows = []
    for source, target, owner, _ in numbered_flows:
        source, target = ids[source], ids[target]
        flows.append(Flow(unique(f"flow_{source}__{target}"), source, target))
        if owner != NO_PARENT:
            blocks[owner].flows.append(flows[-1])
    inner_first = sorted(gated, key=lambda at: ends[at][EXIT])
    by_gateway = {ids[node]: blocks[at] for at in inner_first for node in ends[at]}
    return TreeGraph(tuple(nodes), tuple(flows), blocks[0], by_gateway)


def _has_gateways(tree: ProcessTree) -> bool:
    return tree.operator not in (None, Operator.SEQUENCE)


def _block_id(tree: ProcessTree) -> str:
    return f"{tree.operator}_{_digest(chr(0).join(sorted(tree.activities)))}"


def _gateways(tree: ProcessTree, name: str) -> tuple[Node, Node]:
    """Return a block's two gateways in reading order, in which a loop begins with its join."""
    kind = NodeKind.AND if tree.operator is Operator.PARALLEL else NodeKind.XOR
    split, join = Node(f"{name}_split", kind), Node(f"{name}_join", kind)
    return (join, split) if tree.operator is Operator.LOOP else (split, join)

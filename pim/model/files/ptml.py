"""PTML, the process tree format of ProM and pm4py."""

from collections import defaultdict
from xml.etree.ElementTree import Element

from pim.base.errors import InputError
from pim.model.files.elements import children, describe, tag_of
from pim.model.tree import TAU, Operator, ProcessTree, check_depth, combine, leaf

# ProM's deferred choice and loop differ from the plain ones only in who decides.
OPERATORS = {"sequence": Operator.SEQUENCE, "xor": Operator.CHOICE, "def": Operator.CHOICE, "and": Operator.PARALLEL}
LOOPS = ("xorLoop", "defLoop")
MAX_NODES = 20_000  # shared subtrees and OR blocks are written out, so a small file can hold a huge tree


def read_ptml(root: Element) -> ProcessTree:
    """Read a process tree. An OR block becomes a choice of parallel blocks, which repeats its tasks."""
    found = children(root, "processTree")
    if len(found) != 1:
        raise InputError(f"The PTML file holds {len(found)} process trees instead of one.")
    return _Reader(found[0]).tree(found[0].get("root"), frozenset())


class _Reader:
    def __init__(self, document: Element) -> None:
        self._nodes = {node.get("id"): node for node in document if tag_of(node) != "parentsNode"}
        self._children = defaultdict(list)
        for edge in children(document, "parentsNode"):
            self._children[edge.get("sourceId")].append(edge.get("targetId"))
        self._built = 0

    def tree(self, identifier: str | None, above: frozenset[str | None]) -> ProcessTree:
        node = self._nodes.get(identifier)
        if node is None:
            raise InputError(f"The PTML file refers to the node {identifier!r}, which it does not define.")
        if identifier in above:
            raise InputError(f"The PTML file is not a tree: {describe(node)} contains itself.")
        self._count(1)
        check_depth(len(above))
        if tag_of(node) == "automaticTask":
            return TAU
        if tag_of(node) == "manualTask":
            if not node.get("name"):
                raise InputError(f"The model cannot be used: {describe(node)} has no name.")
            return leaf(node.attrib["name"])
        return self._block(node, [self.tree(child, above | {identifier}) for child in self._children[identifier]])

    def _block(self, node: Element, parts: list[ProcessTree]) -> ProcessTree:
        tag = tag_of(node)
        if tag not in (*OPERATORS, *LOOPS, "or"):
            raise InputError(
                f"The model has the operator {tag.upper()} ({node.get('id')}), which is not supported; "
                "use sequence, XOR, OR, AND and loop only."
            )
        if not parts or (tag in LOOPS and len(parts) not in (2, 3)):
            raise InputError(f"The model cannot be used: {describe(node)} has {len(parts)} children.")
        if tag in LOOPS:
            return combine(Operator.SEQUENCE, combine(Operator.LOOP, *parts[:2]), *parts[2:])
        return combine(OPERATORS[tag], *parts) if tag in OPERATORS else self._at_least_one(parts)

    def _at_least_one(self, parts: list[ProcessTree]) -> ProcessTree:
        """Choose the first branch that runs; each later one may run beside it."""
        self._count(sum(index * len(list(part.walk())) for index, part in enumerate(parts)))
        optional = [combine(Operator.CHOICE, part, TAU) for part in parts]
        ways = (combine(Operator.PARALLEL, part, *optional[index + 1 :]) for index, part in enumerate(parts))
        return combine(Operator.CHOICE, *ways)

    def _count(self, nodes: int) -> None:
        self._built += nodes
        if self._built > MAX_NODES:
            raise InputError(f"The model is too large: written out, it has more than {MAX_NODES:,} nodes.")

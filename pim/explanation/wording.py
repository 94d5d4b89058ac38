"""Plain words for parts of a model, shares and lengths of time."""

from collections.abc import Iterable

from pim.log.wording import listed
from pim.model.graph import END, START, Block, TreeGraph
from pim.model.tree import TAU, Operator, ProcessTree

OPERATOR_NAMES = {
    Operator.SEQUENCE: "Sequence",
    Operator.CHOICE: "Choice",
    Operator.PARALLEL: "Parallel",
    Operator.LOOP: "Loop",
}
_UNITS = ((365.25 * 86400, "y"), (86400, "d"), (3600, "h"), (60, "min"), (1, "s"))


def span(seconds: float) -> str:
    """A length of time in about six characters, such as "3.5 h" or "41 d"."""
    if 0 < seconds < 0.995:
        return f"{max(seconds * 1000, 1):.0f} ms"
    size, unit = next((entry for entry in _UNITS if seconds >= entry[0] * (2 if entry[1] == "y" else 1)), _UNITS[-1])
    amount = seconds / size
    return f"{amount:.0f} {unit}" if amount >= 9.95 else f"{round(amount, 1):g} {unit}"


def signed_span(seconds: float) -> str:
    return ("+" if seconds > 0 else "−" if seconds < 0 else "") + span(abs(seconds))


def share(part: float, whole: float = 1) -> str:
    """A percentage that says 0% only for none, and 100% only for all."""
    fraction = part / whole if whole else 0
    if 0 < fraction < 0.001:
        return "<0.1%"
    if 0.999 < fraction < 1:
        return ">99.9%"
    return f"{fraction:.1%}" if 0 < fraction < 0.0995 or 0.99 < fraction < 1 else f"{fraction:.0%}"


def score(value: float) -> str:
    return f"{value:z.2f}".replace("-", "−")


def short(name: str, width: int = 48) -> str:
    return name if len(name) <= width else name[: width - 1] + "…"


def names(activities: Iterable[str], most: int = 3) -> str:
    return listed([short(name) for name in activities], most=most)


def labels(tree: ProcessTree) -> list[str]:
    """The activities in reading order."""
    return [node.label for node in tree.walk() if node.label is not None]


def branch_name(tree: ProcessTree) -> str:
    return names(labels(tree), 2) or "nothing"


def block_kind(tree: ProcessTree) -> str:
    assert tree.operator
    is_optional = tree.operator is Operator.CHOICE and len(tree.children) == 2 and TAU in tree.children
    return "Optional" if is_optional else OPERATOR_NAMES[tree.operator]


def brief(tree: ProcessTree) -> str:
    """A branch by its first activity, such as "b (+2)"."""
    first, *rest = labels(tree) or ["nothing"]
    return short(first) + (f" (+{len(rest)})" if rest else "")


def block_content(tree: ProcessTree) -> str:
    """Such as "e or f"."""
    briefs = [brief(child) for child in tree.children if child.activities]
    if len(briefs) < 2:
        return branch_name(tree)
    if tree.operator is Operator.LOOP:
        return f"{briefs[0]}, again after {briefs[1]}"
    if tree.operator is Operator.CHOICE:
        return listed(briefs + ["nothing"] * (TAU in tree.children), "or", most=4)
    return listed(briefs, most=4)


def block_name(tree: ProcessTree) -> str:
    return f"{block_kind(tree)}: {block_content(tree)}"


def node_names(graph: TreeGraph) -> dict[str, str]:
    """A name for each node of the model, by id."""
    found = {node.id: node.label for node in graph.nodes if node.label is not None}
    found |= {node_id: _gateway_name(block, node_id) for node_id, block in graph.blocks.items()}
    return found | {START.id: "Start", END.id: "End"}


def _gateway_name(block: Block, node_id: str) -> str:
    assert block.tree.operator
    first, *rest = labels(block.tree) or ["nothing"]
    side = "start" if node_id == block.entry else "end"
    return f"{OPERATOR_NAMES[block.tree.operator]} {side} ({short(first, 24)}{', …' if rest else ''})"

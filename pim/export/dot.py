"""Graphviz DOT, for those who want to lay the model out or style it themselves."""

from pim.base.xml.text import xml_text
from pim.conformance.result import Conformance
from pim.conformance.selection import Selection
from pim.drawing import svg
from pim.model.graph import FlowGraph, NodeKind

_GATEWAY = "shape=diamond, style=solid, fixedsize=true, width=0.5, height=0.5, fontsize=18"
_EVENT = 'shape=circle, style=solid, width=0.35, label=""'
STYLES = {
    NodeKind.START: _EVENT,
    NodeKind.END: f"{_EVENT}, penwidth=3",
    NodeKind.EVENT: f"{_EVENT}, peripheries=2",
    NodeKind.OR: f'{_GATEWAY}, label="○"',
    NodeKind.XOR: f'{_GATEWAY}, label="×"',
    NodeKind.AND: f'{_GATEWAY}, label="+"',
}
# Graphviz reads backslash sequences and HTML entities in labels.
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "&": "&amp;"})


def to_dot(graph: FlowGraph, conformance: Conformance | None, selection: Selection, note: str = "") -> bytes:
    lines = [
        "rankdir=LR",
        f'node [shape=box, style="rounded,filled", color="{svg.BLUE}", fillcolor="{svg.PALE_BLUE}", fontname=Arial]',
        f'edge [color="{svg.BLUE}", fontname=Arial]',
    ]
    if note:
        lines.append(f"comment={_quoted(note)}")
    lines += [f"{node.id} [{STYLES.get(node.kind) or _label(node.label or '')}]" for node in graph.nodes]
    for flow in graph.flows:
        count = f" [label={conformance.flow_counts[flow.id]}]" if conformance else ""
        lines.append(f"{flow.source} -> {flow.target}{count}")
    if conformance:
        lines += _deviations(selection)
    return ("digraph model {\n" + "".join(f"  {line};\n" for line in lines) + "}\n").encode()


def _deviations(selection: Selection) -> list[str]:
    return [
        f'node [style="rounded,filled,dashed", color="{svg.YELLOW}", fillcolor="{svg.PALE_YELLOW}"]',
        f'edge [style=dashed, color="{svg.YELLOW}", weight=0]',
        *(f"{node_id} [{_label(name)}]" for node_id, name in selection.boxes.items()),
        *(f"{path.source_id} -> {path.target_id} [label={path.cases}]" for path in selection.paths),
    ]


def _label(name: str) -> str:
    return f"label={_quoted(name)}"


def _quoted(text: str) -> str:
    return f'"{xml_text(text).translate(_ESCAPES)}"'

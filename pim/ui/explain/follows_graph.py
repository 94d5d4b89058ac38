"""A step's filtered directly-follows graph in DOT, with the two sides of its cut."""

import numpy as np

from pim.discovery.miner import Step
from pim.discovery.relations import count_relations
from pim.drawing.labels import short_count, wrap, xml_text
from pim.explanation.wording import short

MOST_NODES, MOST_EDGES = 20, 36
SIDES = {True: 'color="#2f66b3" fillcolor="#e9f1fc"', False: 'color="#1b8a4b" fillcolor="#e8f6ee"'}
DROPPED = 'color="#c3cad6" fontcolor="#9aa6b8" style=dashed'


def follows_graph(step: Step, percentile: float) -> tuple[str, str]:
    """The graph, and a caption that says what it leaves out."""
    counts, filtered = count_relations(step.log), step.filtered(percentile)
    nodes = np.sort(np.argsort(-counts.frequencies, kind="stable")[:MOST_NODES]).tolist()
    edges = [(counts.direct[a, b], filtered.direct[a, b], a, b) for a in nodes for b in nodes]
    edges += [(counts.starts[a], filtered.starts[a], "start", a) for a in nodes]
    edges += [(counts.ends[a], filtered.ends[a], a, "end") for a in nodes]
    edges = sorted((edge for edge in edges if edge[0]), key=lambda edge: -edge[0])
    shown = _backbone_first(edges)[:MOST_EDGES]
    lines = [
        'digraph { rankdir=LR; ranksep=0.25; nodesep=0.2; bgcolor="transparent"',
        'node [shape=box style="rounded,filled" fontname=Arial fontsize=12 height=0.35 width=0.4 margin="0.1,0.04"]',
        'edge [color="#41597d" fontcolor="#41597d" fontname=Arial fontsize=11 arrowsize=0.6]',
        'start [shape=circle label="" width=0.22 height=0.22 fillcolor=white]',
        'end [shape=circle label="" width=0.22 height=0.22 fillcolor=white penwidth=3]',
        *(f'{a} [label="{_label(step.log.activities[a])}" {SIDES[bool(step.cuts[0].left[a])]}]' for a in nodes),
    ]
    for count, kept, source, target in shown:
        style = f"penwidth={0.8 + 1.7 * count / edges[0][0]:.1f}" if kept else DROPPED
        lines.append(f'{source} -> {target} [label="{short_count(int(count))}" {style}]')
    caption = "How often one activity directly follows another."
    caption += " The filter dropped the dashed edges." * any(not kept for _, kept, *_ in shown)
    caption += f" The top {MOST_NODES} of {len(counts.frequencies)} activities." * (
        len(counts.frequencies) > MOST_NODES
    )
    caption += f" {len(edges) - len(shown):,} rarer edges are not drawn." * (len(edges) > len(shown))
    return "\n".join([*lines, "}"]), caption


def _backbone_first(edges: list[tuple]) -> list[tuple]:
    """Each node's most frequent edge in and out come first, so that none floats free."""
    best_out = {edge[2]: edge for edge in reversed(edges) if edge[2] != edge[3]}
    best_in = {edge[3]: edge for edge in reversed(edges) if edge[2] != edge[3]}
    backbone = {*best_out.values(), *best_in.values()}
    return sorted(edges, key=lambda edge: edge not in backbone)


def _label(name: str) -> str:
    lines = (line.strip() for line in wrap(xml_text(short(name)), 110))
    return r"\n".join(line.replace("\\", "\\\\").replace('"', r"\"").replace("&", "&amp;") for line in lines)

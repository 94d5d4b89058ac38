"""Building a `FlowGraph` from a model that another tool drew."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping

from pim.model.graph import Flow, FlowGraph, Node, NodeKind, activity_id

GATEWAYS = (NodeKind.XOR, NodeKind.AND, NodeKind.OR)


class GraphBuilder:
    """Collects nodes and flows. Tasks, the first start and the first end get the ids that they have in a tree."""

    def __init__(self) -> None:
        self.nodes: dict[str, Node] = {}
        self.descriptions: dict[str, str] = {}  # what a message to the user should call each node
        self.targets: defaultdict[str, list[str]] = defaultdict(list)
        self.sources: defaultdict[str, list[str]] = defaultdict(list)
        self._flows: list[Flow] = []
        self._uses: Counter[str] = Counter()

    def add(self, kind: NodeKind, description: str, label: str | None = None) -> str:
        stem = str(kind) if label is None else activity_id(label)
        self._uses[stem] += 1
        node = stem if self._uses[stem] == 1 else f"{stem}_{self._uses[stem]}"
        self.nodes[node], self.descriptions[node] = Node(node, kind, label), description
        return node

    def connect(self, *path: str) -> str:
        """Add a flow from each node of the path to the next, and return the id of the last."""
        for index, source in enumerate(path[:-1]):
            self.targets[source].append(path[index + 1])
            self.sources[path[index + 1]].append(source)
            self._flows.append(Flow(f"flow_{len(self._flows)}", source, path[index + 1]))
        return self._flows[-1].id

    def graph(self, kept: Collection[str] = ()) -> FlowGraph:
        """Return the graph without gateways that have no flow or only pass one on. Those in `kept` stay."""
        nodes, flows = dict(self.nodes), {flow.id: flow for flow in self._flows}
        incoming, outgoing = defaultdict(list), defaultdict(list)
        for flow in self._flows:
            incoming[flow.target].append(flow.id)
            outgoing[flow.source].append(flow.id)
        for node, kind, _ in self.nodes.values():
            if kind in GATEWAYS and node not in kept and not (incoming[node] or outgoing[node]):
                del nodes[node]
            if kind not in GATEWAYS or node in kept or not len(incoming[node]) == len(outgoing[node]) == 1:
                continue
            first, second = flows[incoming[node][0]], flows[outgoing[node][0]]
            if first == second or (first.id in kept and second.id in kept):
                continue
            merged = Flow(second.id if second.id in kept else first.id, first.source, second.target)
            del nodes[node], flows[first.id], flows[second.id]
            flows[merged.id] = merged
            for ids, replaced in ((outgoing[first.source], first.id), (incoming[second.target], second.id)):
                ids[ids.index(replaced)] = merged.id
        return FlowGraph(tuple(nodes.values()), tuple(flows[flow] for node in nodes for flow in outgoing[node]))


def reached(starts: Iterable[str], onward: Mapping[str, Iterable[str]], barred: Collection[str] = ()) -> set[str]:
    """Return the starts, and all that `onward` leads to from them without entering a barred node."""
    found = set(starts)
    pending = list(found)
    while pending:
        new = {node for node in onward.get(pending.pop(), ()) if node not in found and node not in barred}
        found |= new
        pending += new
    return found

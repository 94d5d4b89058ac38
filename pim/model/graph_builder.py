"""Building a `FlowGraph` from a model that another tool drew."""

from collections import defaultdict

from pim.model.graph import Flow, FlowGraph, Kind, Node

GATEWAYS = (Kind.XOR, Kind.AND)


class GraphBuilder:
    """Collects nodes and flows. `descriptions` says what a message to the user should call each node."""

    def __init__(self) -> None:
        self.nodes: dict[str, Node] = {}
        self.descriptions: dict[str, str] = {}
        self.targets: defaultdict[str, list[str]] = defaultdict(list)
        self.sources: defaultdict[str, list[str]] = defaultdict(list)

    def add(self, kind: Kind, description: str, label: str | None = None) -> str:
        node = f"node_{len(self.descriptions)}"
        self.nodes[node], self.descriptions[node] = Node(node, kind, label), description
        return node

    def connect(self, *path: str) -> None:
        for index, source in enumerate(path[:-1]):
            self.targets[source].append(path[index + 1])
            self.sources[path[index + 1]].append(source)

    def reached_from(self, node: str) -> set[str]:
        found, pending = {node}, [node]
        while pending:
            new = set(self.targets[pending.pop()]) - found
            found |= new
            pending += new
        return found

    def graph(self) -> FlowGraph:
        """The graph, less the gateways that only pass flow on."""
        for node in list(self.nodes.values()):
            sources, targets = self.sources[node.id], self.targets[node.id]
            if node.kind in GATEWAYS and len(sources) == len(targets) == 1 and sources != [node.id]:
                self.targets[sources[0]][self.targets[sources[0]].index(node.id)] = targets[0]
                self.sources[targets[0]][self.sources[targets[0]].index(node.id)] = sources[0]
                del self.nodes[node.id]
        ends = [(source, target) for source in self.nodes for target in self.targets[source]]
        flows = tuple(Flow(f"flow_{index}", *pair) for index, pair in enumerate(ends))
        return FlowGraph(tuple(self.nodes.values()), flows)

"""BPMN 2.0 as modelling tools write it. Lanes, data and annotations say nothing on order, and are skipped."""

from collections import defaultdict
from xml.etree.ElementTree import Element

from pim.base.errors import InputError
from pim.model.files.elements import children, descendants, describe, tag_of
from pim.model.graph import FlowGraph, Kind
from pim.model.graph_builder import GraphBuilder

TASKS = (
    *("task", "userTask", "manualTask", "serviceTask", "scriptTask", "businessRuleTask", "sendTask", "receiveTask"),
    *("callActivity", "subProcess"),
)
GATEWAYS = {"exclusiveGateway": Kind.XOR, "eventBasedGateway": Kind.XOR, "parallelGateway": Kind.AND}
EVENTS = ("startEvent", "endEvent", "intermediateCatchEvent", "intermediateThrowEvent")
NODES = (*TASKS, *GATEWAYS, *EVENTS)
UNSUPPORTED = ("inclusiveGateway", "complexGateway", "boundaryEvent", "adHocSubProcess", "transaction")
ABORTS = ("terminateEventDefinition", "errorEventDefinition")


def read_bpmn(root: Element, builder: GraphBuilder) -> FlowGraph:
    """Implicit splits and merges get a gateway, and the content of a subprocess takes its place."""
    process = _only_process(root)
    for element in process.iter():
        if tag_of(element) in UNSUPPORTED or element.get("triggeredByEvent") == "true":
            hint = "use XOR and AND gateways instead of OR" if tag_of(element) == "inclusiveGateway" else "remove it"
            raise InputError(f"The model has {describe(element)}, which is not supported; {hint}.")
    starts, ends = _Reader(builder).scope(process)
    for start in starts:
        builder.connect(builder.add(Kind.START, builder.descriptions[start]), start)
    for end in ends:
        builder.connect(end, builder.add(Kind.END, builder.descriptions[end]))
    return builder.graph()


def _only_process(root: Element) -> Element:
    processes = [process for process in children(root, "process") if children(process, *NODES, *UNSUPPORTED)]
    processes = [process for process in processes if descendants(process, *TASKS)] or processes
    if not processes:
        raise InputError("The BPMN file holds no process.")
    if len(processes) > 1:
        pools = {pool.get("processRef"): pool for pool in descendants(root, "participant")}
        first, second = (describe(pools.get(process.get("id"), process)) for process in processes[:2])
        raise InputError(f"The model has tasks in both {first} and {second}; keep one pool, with lanes if need be.")
    return processes[0]


class _Reader:
    """Wraps every element in a merge and a split. The builder drops those that turn out to have one flow."""

    def __init__(self, builder: GraphBuilder) -> None:
        self._builder = builder

    def scope(self, scope: Element) -> tuple[list[str], list[str]]:
        """Add a process or subprocess. Returns the nodes at which it may start, and those at which flow ends."""
        elements = children(scope, *NODES)
        flows = defaultdict(list)
        for flow in children(scope, "sequenceFlow"):
            flows[flow.get("sourceRef")].append(flow)
        placed = {element.get("id"): self._node(element, flows[element.get("id")]) for element in elements}
        if len(placed) < len(elements):
            twice = next(e for e in elements if sum(other.get("id") == e.get("id") for other in elements) > 1)
            raise InputError(f"The model cannot be used: another element has the id of {describe(twice)}.")
        for flow in children(scope, "sequenceFlow"):
            if flow.get("sourceRef") not in placed or flow.get("targetRef") not in placed:
                raise InputError(f"The model cannot be used: {describe(flow)} is not connected at both ends.")
            self._builder.connect(placed[flow.get("sourceRef")][1], placed[flow.get("targetRef")][0])
        for throw, catch in _links(scope):
            self._builder.connect(placed[throw.get("id")][1], placed[catch.get("id")][0])
        ends = [last for _, last in placed.values() if not self._builder.targets[last]]
        if not ends:
            raise InputError(f"The model cannot be used: {describe(scope)} has no end.")
        starts = self._starts(scope, placed)
        aborts = [placed[end.get("id")][1] for end in children(scope, "endEvent") if children(end, *ABORTS)]
        for end in aborts if tag_of(scope) == "process" else ends:
            self._check_last(end)
        return starts, ends

    def _check_last(self, end: str) -> None:
        """An end that stops the case or leaves a subprocess is a plain one, unless another branch may still run."""
        builder = self._builder
        for node in builder.nodes.values():
            branches = builder.targets[node.id] if node.kind is Kind.AND else []
            if len(branches) > 1 and len({end in builder.reached_from(branch) for branch in branches}) > 1:
                raise InputError(
                    f"The model reaches {builder.descriptions[end]} while a parallel branch may still run, "
                    "which is not supported; join the branches before it."
                )

    def _starts(self, scope: Element, placed: dict[str | None, tuple[str, str]]) -> list[str]:
        builder = self._builder
        starts = [placed[event.get("id")][0] for event in children(scope, "startEvent")]
        if not starts:  # then all that no flow leads to starts at once
            starts = [builder.add(Kind.AND, describe(scope))]
            for first in [first for first, _ in placed.values() if not builder.sources[first]]:
                builder.connect(starts[0], first)
        reached = set().union(*map(builder.reached_from, starts))
        if stray := [first for first, _ in placed.values() if first not in reached]:
            raise InputError(f"No flow leads from the start to {builder.descriptions[stray[0]]}; connect or remove it.")
        return starts

    def _node(self, element: Element, flows: list[Element]) -> tuple[str, str]:
        """Add an element. Returns the nodes at which flow enters and leaves it."""
        builder, name = self._builder, describe(element)
        if tag_of(element) in GATEWAYS:
            gateway = builder.add(GATEWAYS[tag_of(element)], name)
            return gateway, gateway
        merge, split = builder.add(Kind.XOR, name), builder.add(_implicit_split(element, flows), name)
        if tag_of(element) in TASKS:
            first, last = self._repeated(element, *self._activity(element))
            builder.connect(merge, first)
            builder.connect(last, split)
        else:
            builder.connect(merge, split)
        return merge, split

    def _activity(self, element: Element) -> tuple[str, str]:
        builder, name = self._builder, describe(element)
        if not children(element, *NODES):
            if not element.get("name"):
                raise InputError(f"The model cannot be used: {name} has no name.")
            task = builder.add(Kind.TASK, name, element.get("name"))
            return task, task
        if errors := [end for end in children(element, "endEvent") if children(end, "errorEventDefinition")]:
            raise InputError(f"The model has {describe(errors[0])}, an error in a subprocess; that is not supported.")
        first, last = builder.add(Kind.XOR, name), builder.add(Kind.XOR, name)
        starts, ends = self.scope(element)
        for start in starts:
            builder.connect(first, start)
        for end in ends:
            builder.connect(end, last)
        return first, last

    def _repeated(self, element: Element, first: str, last: str) -> tuple[str, str]:
        """Put a loop around an activity that has a loop or multi-instance marker."""
        markers = children(element, "standardLoopCharacteristics", "multiInstanceLoopCharacteristics")
        if not markers:
            return first, last
        builder, name = self._builder, describe(element)
        if first != last and tag_of(markers[0]).startswith("multi") and markers[0].get("isSequential") != "true":
            raise InputError(f"The model has {name}, whose instances run in parallel; that is not supported.")
        join, split = builder.add(Kind.XOR, name), builder.add(Kind.XOR, name)
        before, after = (split, join) if markers[0].get("testBefore") == "true" else (join, split)
        builder.connect(before, first)
        builder.connect(last, after, before)
        return join, split


def _implicit_split(element: Element, flows: list[Element]) -> Kind:
    """Flows out of a task all run, unless they have conditions. Only a condition and a default exclude each other."""
    conditional = [flow for flow in flows if children(flow, "conditionExpression")]
    has_default = any(flow.get("id") == element.get("default") for flow in flows if element.get("default"))
    if len(flows) < 2 or not (conditional or has_default):
        return Kind.AND
    if len(flows) == 2 and has_default:
        return Kind.XOR
    raise InputError(f"The conditional flows out of {describe(element)} act as an OR gateway; use an XOR gateway.")


def _links(scope: Element) -> list[tuple[Element, Element]]:
    """The link events that stand for one flow, in pairs."""

    def named(tag: str) -> list[tuple[str | None, Element]]:
        links = ((event, link) for event in children(scope, tag) for link in children(event, "linkEventDefinition"))
        return [(link.get("name") or event.get("name"), event) for event, link in links]

    catches, throws = dict(named("intermediateCatchEvent")), named("intermediateThrowEvent")
    if lost := [event for name, event in throws if name not in catches]:
        raise InputError(f"The model cannot be used: {describe(lost[0])} links to nothing.")
    return [(event, catches[name]) for name, event in throws]

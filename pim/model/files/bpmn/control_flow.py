"""A BPMN process as a graph in which every split and merge has a gateway."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple
from xml.etree.ElementTree import Element

from pim.base import limits
from pim.base.wording import named
from pim.model.files.bpmn.pools import called_id
from pim.model.files.bpmn.scopes import Link, Scope, scope_of
from pim.model.files.bpmn.tags import ABORTS, EVENTS, GATEWAYS, NODES, TASKS, THROWN
from pim.model.files.elements import check_size, children, descendants, describe, tag_of
from pim.model.graph import Kind
from pim.model.graph_builder import GraphBuilder, reached
from pim.model.labels import label_notes, matches
from pim.model.petri import Cancellations


class _Part(NamedTuple):
    """The nodes at which flow enters and leaves an element."""

    first: str
    last: str


class _Content(NamedTuple):
    starts: list[str]
    ends: dict[str, Element]  # the nodes at which flow ends
    nodes: list[str]


class ControlFlow:
    """Wraps every element in a merge and a split. The builder drops those that turn out to have one flow.

    The log's `activities` decide what is a step: a subprocess or its content, and which events.
    """

    def __init__(self, root: Element, process: Element, activities: Collection[str], notes: list[str]) -> None:
        self.builder, self.cancellations = GraphBuilder(), Cancellations()
        self.drawn: dict[str, Element] = {}  # the nodes and flows that stand for an element
        self.owners: dict[str, Element] = {}  # for every node, the element that it is part of
        self.opened: list[Element] = []  # activities whose content takes their place
        self._activities, self._notes = activities, notes
        self._processes = {each.get("id"): each for each in children(root, "process")}
        self._collapsed = {
            s.get("bpmnElement") for s in descendants(root, "BPMNShape") if s.get("isExpanded") == "false"
        }
        self._flows = defaultdict(list)
        for flow in descendants(root, "sequenceFlow"):
            self._flows[flow.get("sourceRef", "")].append(flow)
        check_size(len(descendants(process, *TASKS)), len(descendants(process, *NODES, "sequenceFlow")))
        tasks = _names(process, *TASKS)
        for call in descendants(process, "callActivity"):
            tasks += _names(self._processes.get(called_id(call), call), *TASKS)
        self._spelled = matches(tasks, activities)
        self._events = matches(_names(process, *EVENTS), set(activities) - set(self._spelled.values()))
        self._steps: dict[str, list[str]] = {"tasks": [], "events": [], "unnamed": []}
        self._within = [process]
        self._add_process(process)
        self._add_notes()

    def _add_process(self, process: Element) -> None:
        content = self._content(process)
        for start in content.starts:
            if self.builder.nodes[start].kind is not Kind.START:
                self.builder.connect(self._add(Kind.START, self.owners[start]), start)
        for end, element in content.ends.items():
            if self.builder.nodes[end].kind is not Kind.END:
                self.builder.connect(end, end := self._add(Kind.END, element))
            if children(element, *ABORTS) and self._has_company(end, content):
                self.cancellations.scopes[end] = self.builder.nodes

    def _add_notes(self) -> None:
        if self._activities:
            self._notes += label_notes(self._steps["tasks"], self._spelled)
        if events := list(dict.fromkeys(self._steps["events"])):
            self._notes.append(
                f"These events are steps, as the log has activities of their names: {named(events, most=5)}."
            )
        if unnamed := self._steps["unnamed"]:
            self._notes.append(f"These tasks have no name, and are passed in silence: {named(unnamed, most=5)}.")

    def _add(self, kind: Kind, element: Element, label: str | None = None, drawn: bool = False) -> str:
        node = self.builder.add(kind, describe(element), label)
        limits.check(len(self.builder.nodes), 3 * limits.MODEL_PARTS, "The model", "nodes, written out")
        self.owners[node] = element
        if drawn:
            self.drawn[node] = element
        return node

    def _content(self, container: Element) -> _Content:
        scope, known = scope_of(container, self._flows, self._notes), len(self.builder.nodes)
        parts: dict[Element, _Part] = {}
        for element in scope.elements:
            parts |= self._parts(element, scope)
        for element, part in parts.items():
            for link in scope.outgoing[element]:
                flow = self.builder.connect(part.last, parts[link.target].first)
                if link.flow is not None:
                    self.drawn[flow] = link.flow
        starts = [parts[start].first for start in scope.starts]
        if not scope.has_start_events and len(starts) > 1:
            split = self._add(Kind.AND, scope.starts[0])
            for start in starts:
                self.builder.connect(split, start)
            starts = [split]
        ends = {part.last: element for element, part in parts.items() if not scope.outgoing[element]}
        return _Content(starts, ends, list(self.builder.nodes)[known:])

    def _parts(self, element: Element, scope: Scope) -> dict[Element, _Part]:
        """Add an element with its boundary events."""
        tag, outgoing = tag_of(element), scope.outgoing[element]
        if tag in GATEWAYS:
            if tag == "complexGateway":
                self._notes.append(f"The rule of {describe(element)} is not read; it counts as an OR gateway.")
            gateway = self._add(GATEWAYS[tag], element, drawn=True)
            return {element: _Part(gateway, gateway)}
        if tag in EVENTS:
            return {element: self._event(element, scope)}
        merge, split = self._add(Kind.XOR, element), self._add(_implicit_split(element, outgoing), element)
        boundaries = {event: self._boundary(event, scope) for event in scope.boundaries[element]}
        entry = merge
        for event, part in boundaries.items():
            if event.get("cancelActivity") == "false":  # it may start a branch beside the activity
                self.builder.connect(entry, after := self._add(Kind.XOR, element))
                self.builder.connect(entry, part.first, after)
                entry = after
        interrupting = {
            event: part.first for event, part in boundaries.items() if event.get("cancelActivity") != "false"
        }
        first, last = self._repeated(element, self._activity(element, interrupting))
        self.builder.connect(entry, first)
        self.builder.connect(last, split)
        return {element: _Part(merge, split), **boundaries}

    def _event(self, event: Element, scope: Scope) -> _Part:
        name, outgoing, is_outermost = event.get("name", ""), scope.outgoing[event], len(self._within) == 1
        if name in self._events:
            first, last = self._add(Kind.XOR, event), self._event_step(event, drawn=True)
            self.builder.connect(first, last)
        elif tag_of(event) == "endEvent" and not outgoing:  # parallel branches may end in it
            first = self._add(Kind.END if is_outermost else Kind.XOR, event, drawn=True)
            return _Part(first, first)
        else:
            entered = any(link.target is event for links in scope.outgoing.values() for link in links)
            begins = is_outermost and tag_of(event) == "startEvent" and scope.has_start_events and not entered
            first = last = self._add(Kind.START if begins else Kind.XOR, event, drawn=True)
        self.builder.connect(last, split := self._add(_implicit_split(event, outgoing), event))
        return _Part(first, split)

    def _event_step(self, event: Element, drawn: bool) -> str:
        self._steps["events"].append(event.attrib["name"])
        return self._add(Kind.TASK, event, self._events[event.attrib["name"]], drawn)

    def _boundary(self, event: Element, scope: Scope) -> _Part:
        is_step = event.get("name") in self._events
        path = [self._add(Kind.EVENT if event.get("cancelActivity") == "false" else Kind.XOR, event, drawn=not is_step)]
        path += [self._event_step(event, drawn=True)] if is_step else []
        path.append(self._add(_implicit_split(event, scope.outgoing[event]), event))
        self.builder.connect(*path)
        return _Part(path[0], path[-1])

    def _activity(self, element: Element, interrupting: dict[Element, str]) -> _Part:
        """A log may or may not record a task that is interrupted, so its boundary is open before and after it."""
        if (container := self._container(element)) is not None:
            return self._subprocess(element, container, interrupting)
        name = element.get("name", "")
        if name.strip():
            self._steps["tasks"].append(name)
            task = self._add(Kind.TASK, element, self._spelled.get(name, name), drawn=True)
        else:
            self._steps["unnamed"].append(element.get("id", ""))
            task = self._add(Kind.XOR, element, drawn=True)
        before, after = self._add(Kind.XOR, element), self._add(Kind.XOR, element)
        self.builder.connect(before, task, after)
        for event in interrupting.values():
            self.builder.connect(before, event)
            self.builder.connect(after, event)
        return _Part(before, after)

    def _container(self, element: Element) -> Element | None:
        """What holds the content that takes the activity's place. None if the activity is one step."""
        is_call = tag_of(element) == "callActivity"
        container = self._processes.get(called_id(element)) if is_call else element
        if container is None or container in self._within or not children(container, *NODES):
            return None
        if not any(name in self._spelled for name in _names(container, *TASKS) if name != element.get("name")):
            is_closed = is_call or element.get("id") in self._collapsed
            if element.get("name") in self._spelled or (is_closed and element.get("name")):
                return None
        return container

    def _subprocess(self, element: Element, container: Element, interrupting: dict[Element, str]) -> _Part:
        builder = self.builder
        self.opened.append(element)
        self._within.append(container)
        limits.check(len(self._within), limits.XML_DEPTH, "The model", "subprocesses inside each other")
        first, content = self._add(Kind.XOR, element), self._content(container)
        self._within.pop()
        has_company = {end: self._has_company(end, content) for end in content.ends}
        join = self._add(Kind.OR if any(has_company.values()) else Kind.XOR, element)
        last = self._add(Kind.XOR, element)
        builder.connect(join, last)
        for start in content.starts:
            builder.connect(first, start)
        inside, thrown_at = [first, *content.nodes, join], set()
        for end, event in content.ends.items():
            catchers = [node for boundary, node in interrupting.items() if _catches(boundary, event)]
            thrown_at.update(catchers)
            if has_company[end] and children(event, *ABORTS):
                builder.connect(end, end := self._add(Kind.EVENT, event))
                self.cancellations.scopes[end] = inside
            elif has_company[end] and builder.nodes[end].kind is Kind.XOR and len(builder.sources[end]) > 1:
                builder.nodes[end] = builder.nodes[end]._replace(kind=Kind.OR)
            if children(event, *THROWN) and not catchers:
                self._notes.append(f"Nothing on its subprocess catches {describe(event)}, so it is a plain end.")
            for target in catchers or [join]:
                builder.connect(end, target)
        for node in (node for node in interrupting.values() if node not in thrown_at):
            builder.nodes[node] = builder.nodes[node]._replace(kind=Kind.EVENT)
            self.cancellations.scopes[node] = inside
            self.cancellations.interrupts.add(node)
            for source in inside:
                builder.connect(source, node)
        if not builder.sources[join]:  # every end throws
            builder.connect(first, join)
        return _Part(first, last)

    def _has_company(self, end: str, content: _Content) -> bool:
        """Whether another branch may still run when flow arrives here."""
        builder, interrupts = self.builder, self.cancellations.interrupts
        forks = [node for node in content.nodes if builder.nodes[node].kind in (Kind.AND, Kind.OR, Kind.EVENT)]
        joins = [node for node in forks if len(builder.sources[node]) > 1 and node not in interrupts]
        ancestors = reached([end], builder.sources)
        unjoined = reached([end], builder.sources, barred=joins)
        for node in forks:
            branches = [target for target in builder.targets[node] if target not in interrupts]
            are_joined = unjoined.isdisjoint(branches) and ancestors.issuperset(branches)
            if len(branches) > 1 and node in ancestors and not are_joined:
                return True
        return False

    def _repeated(self, element: Element, activity: _Part) -> _Part:
        """Put a loop around an activity that has a loop, multi-instance or ad hoc marker."""
        markers = children(element, "standardLoopCharacteristics", "multiInstanceLoopCharacteristics")
        is_ad_hoc = tag_of(element) == "adHocSubProcess" and element in self.opened
        if not (markers or is_ad_hoc):
            return activity
        marker = markers[0] if markers else element
        is_parallel = tag_of(marker).startswith("multi") and marker.get("isSequential") != "true"
        if is_parallel and element in self.opened:
            self._notes.append(f"The instances of {describe(element)} count as running one after another.")
        join, split = self._add(Kind.XOR, element), self._add(Kind.XOR, element)
        before, after = (split, join) if marker.get("testBefore") == "true" else (join, split)
        self.builder.connect(before, activity.first)
        self.builder.connect(activity.last, after, before)
        return _Part(join, split)


def _names(container: Element, *tags: str) -> list[str]:
    return [element.attrib["name"] for element in descendants(container, *tags) if element.get("name")]


def _catches(boundary: Element, end: Element) -> bool:
    """An error with no code is caught by any boundary for errors, and such a boundary with no code catches any."""
    return any(
        tag_of(caught) == tag_of(thrown) and len({caught.get("errorRef"), thrown.get("errorRef")} - {None}) < 2
        for caught in children(boundary, *THROWN)
        for thrown in children(end, *THROWN)
    )


def _implicit_split(element: Element, outgoing: list[Link]) -> Kind:
    """Flows out of a task all run, unless they have conditions. Only a condition and a default exclude each other."""
    flows = [link.flow for link in outgoing if link.flow is not None]
    conditional = [flow for flow in flows if children(flow, "conditionExpression")]
    has_default = any(flow.get("id") == element.get("default") for flow in flows if element.get("default"))
    if len(flows) < 2 or not (conditional or has_default):
        return Kind.AND
    return Kind.XOR if len(flows) == 2 and has_default else Kind.OR

"""Translating a BPMN process into a graph in which every split and merge has a gateway."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from pim.base import limits
from pim.base.errors import InputError
from pim.base.wording import named
from pim.model.files.bpmn.events import ABORTS, FAILURES, catchers_of, codes_in, interrupts, repeats
from pim.model.files.bpmn.pools import called_id
from pim.model.files.bpmn.scopes import Connection, Scope, scope_of, sort_by_condition
from pim.model.files.bpmn.tags import EVENTS, GATEWAYS, NODES, TASKS
from pim.model.files.bpmn.wiring import Wiring
from pim.model.files.elements import check_size, children, descendants, describe, tag_of
from pim.model.graph import NodeKind
from pim.model.labels import label_notes, matches


class _Ports(NamedTuple):
    """The nodes at which flow enters and leaves an element. `exit` is empty if flow never leaves it."""

    entry: str
    exit: str


class _Content(NamedTuple):
    """The nodes of a process or subprocess, with those at which flow starts and ends."""

    starts: list[str]
    ends: dict[str, Element]
    nodes: list[str]


class ControlFlow:
    """Wraps every element in a merge and a split. Those that turn out to have a single flow are dropped later.

    The log's `activities` decide what is a step: a subprocess or its content, and which events.
    """

    def __init__(self, root: Element, process: Element, activities: Collection[str], notes: list[str]) -> None:
        self.wiring = Wiring()
        self.opened: list[Element] = []  # the activities whose content takes their place
        self._add, self._connect = self.wiring.add_for, self.wiring.connect
        self._activities, self._notes, self._codes = activities, notes, codes_in(root)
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
        self._within = [process]  # the containers around the element that is being added, outermost first
        self._catchers: list[Sequence[Element]] = []  # the events that could catch what that element throws
        self._throwers: defaultdict[Element, list[str]] = defaultdict(list)  # by the event or process that catches
        self._sources: dict[Connection, str] = {}  # for each connection, the gateway that it leaves from
        self._add_process(process)
        self.wiring.refuse_overlapping_instances()
        self._add_notes()

    def _add_process(self, process: Element) -> None:
        wiring, content = self.wiring, self._content(process)
        for start in content.starts:
            if wiring.nodes[start].kind is not NodeKind.START:
                self._connect(implied := self._add(NodeKind.START, wiring.owners[start]), start)
                wiring.draw_in_place_of(implied, children(process, "startEvent"))
        uncaught = {node: wiring.owners[node] for node in self._throwers[process]}
        for end, element in (content.ends | uncaught).items():
            stops_others = children(element, *ABORTS) and wiring.has_concurrency(end, content.nodes)
            if wiring.nodes[end].kind is not NodeKind.END:
                self._connect(end, end := self._add(NodeKind.END, element))
                wiring.draw_in_place_of(end, children(element, "endEvent"))
            if stops_others:
                wiring.rules.cancels[end] = wiring.nodes

    def _add_notes(self) -> None:
        if self._activities:
            self._notes += label_notes(self._steps["tasks"], self._spelled)
        if events := list(dict.fromkeys(self._steps["events"])):
            self._notes.append(
                f"These events are steps, as the log has activities of their names: {named(events, most=5)}."
            )
        if unnamed := self._steps["unnamed"]:
            self._notes.append(f"These tasks have no name, and are passed in silence: {named(unnamed, most=5)}.")

    def _content(self, container: Element) -> _Content:
        """Add everything inside a process or subprocess."""
        wiring, known = self.wiring, len(self.wiring.nodes)
        scope = scope_of(container, self._flows, self._notes)
        for handler in scope.unreadable:
            if any(name in self._spelled for name in _names(handler, *TASKS)):
                raise InputError(
                    f"The model cannot be checked: the log has {describe(handler)}, which runs on compensation or on "
                    "an event that the file does not give. Connect it with sequence flows, or hide it in the log."
                )
        self._catchers.append(list(scope.event_subprocesses))
        ports: dict[Element, _Ports] = {}
        for element in scope.elements:
            ports |= self._element(element, scope)
        self._catchers.pop()
        for element in ports:
            for link in scope.outgoing[element]:
                flow = self._connect(self._sources.pop(link, ports[element].exit), ports[link.target].entry)
                if link.flow is not None:
                    wiring.drawn[flow] = link.flow
        starts = [ports[start].entry for start in scope.starts]
        if not scope.has_start_events and len(starts) > 1:
            starts = [wiring.fan_out(NodeKind.AND, scope.starts[0], starts)]
        ends = {own.exit: element for element, own in ports.items() if own.exit and not scope.outgoing[element]}
        for group_interrupts in (False, True):  # an interrupting event subprocess also stops those that run beside
            watched = wiring.nodes_since(known)
            for event, subprocess in scope.event_subprocesses.items():
                if interrupts(event) == group_interrupts:
                    trigger, last = self._event_subprocess(event, subprocess, scope)
                    starts = self._trigger(event, trigger, starts, watched)
                    ends[last] = subprocess
        return _Content(starts, ends, wiring.nodes_since(known))

    def _element(self, element: Element, scope: Scope) -> dict[Element, _Ports]:
        """Add an element, and the events on its boundary."""
        if tag_of(element) in GATEWAYS:
            return {element: self._gateway(element, scope)}
        if tag_of(element) in EVENTS:
            return {element: self._event(element, scope)}
        wiring, container = self.wiring, self._container(element)
        merge, split = self._add(NodeKind.XOR, element), self._split(element, scope)
        boundaries = {event: self._boundary(event, scope) for event in scope.boundaries[element]}
        known = len(wiring.nodes)
        self._catchers.append(list(boundaries))
        activity = self._task(element) if container is None else self._subprocess(element, container)
        self._catchers.pop()
        entry, last = self._repeated(element, activity)
        watched, starts = wiring.nodes_since(known), [entry]
        for event, ports in boundaries.items():
            if container is None and interrupts(event):  # the log may or may not record a task that is interrupted
                wiring.waits.update((activity.entry, ports.entry))
                self._connect(activity.entry, ports.entry)
                self._connect(activity.exit, ports.entry)
            else:
                starts = self._trigger(event, ports.entry, starts, watched)
            if ports.entry in wiring.rules.cancels:
                wiring.single_instance[merge] = element
        self._connect(merge, *starts)
        self._connect(last, split)
        return {element: _Ports(merge, split), **boundaries}

    def _gateway(self, element: Element, scope: Scope) -> _Ports:
        kind = GATEWAYS[tag_of(element)]
        if element.get("eventGatewayType") == "Parallel":
            kind = NodeKind.AND
        elif tag_of(element) == "complexGateway":
            if sum(link.target is element for links in scope.outgoing.values() for link in links) > 1:
                raise InputError(
                    f"The model cannot be checked: {describe(element)} joins branches by a rule of its own. "
                    "Use XOR, OR or AND gateways in its place."
                )
            self._notes.append(f"The rule of {describe(element)} is not read; it counts as an OR gateway.")
        gateway = self._add(kind, element, drawn=True)
        if kind is NodeKind.OR and sort_by_condition(element, scope).conditional != scope.outgoing[element]:
            self._connect(gateway, self._split(element, scope))
        return _Ports(gateway, gateway)

    def _split(self, element: Element, scope: Scope) -> str:
        """Add the gateways that the conditions on an element's outgoing flows stand for, and return the first."""

        def gateway(kind: NodeKind, links: list[Connection], *onward: str) -> str:
            node = self.wiring.fan_out(kind, element, onward)
            self._sources |= dict.fromkeys(links, node)
            return node

        always, conditional, default = sort_by_condition(element, scope)
        if not conditional:
            return gateway(NodeKind.AND, always + default)
        some = gateway(NodeKind.OR, conditional)
        if default:
            some = gateway(NodeKind.XOR, default, some)
            return gateway(NodeKind.AND, always, some) if always else some
        if not always:
            return some
        merge = gateway(NodeKind.XOR, [], gateway(NodeKind.AND, always))  # no condition needs to hold
        return gateway(NodeKind.XOR, [], merge, gateway(NodeKind.AND, [], merge, some))

    def _event(self, event: Element, scope: Scope) -> _Ports:
        is_outermost = len(self._within) == 1
        ends = tag_of(event) == "endEvent" and not scope.outgoing[event]
        catchers = catchers_of(event, self._catchers, self._codes)
        if event.get("name") in self._events:
            first, last = self._add(NodeKind.XOR, event), self._event_step(event, drawn=True)
            self._connect(first, last)
        elif is_outermost and ends and not catchers:
            first = last = self._add(NodeKind.END, event, drawn=True)
        else:
            entered = any(link.target is event for links in scope.outgoing.values() for link in links)
            begins = is_outermost and tag_of(event) == "startEvent" and scope.has_start_events and not entered
            begins = begins and all(map(interrupts, scope.event_subprocesses))  # the others start before it
            first = last = self._add(NodeKind.START if begins else NodeKind.XOR, event, drawn=True)
        if tag_of(event) == "intermediateCatchEvent" and not children(event, "linkEventDefinition"):
            self.wiring.waits.add(first)
        if catchers or (ends and children(event, *FAILURES) and not is_outermost):
            last = self._throw(event, last, catchers)
        if ends:
            return _Ports(first, last)
        self._connect(last or self._add(NodeKind.XOR, event), split := self._split(event, scope))
        return _Ports(first, split)

    def _throw(self, event: Element, node: str, catchers: list[Element]) -> str:
        """Hand the token at `node` to one of the catchers. Return the node at which its own branch goes on, if any."""
        self._connect(node, choice := self._add(NodeKind.XOR, event))
        onward = "" if catchers and all(map(interrupts, catchers)) else self._add(NodeKind.XOR, event)
        for catcher in catchers:
            thrower = choice
            if not interrupts(catcher):
                self._connect(choice, thrower := self._add(NodeKind.AND, event), onward)
            self._throwers[catcher].append(thrower)
        if not catchers:  # the standard leaves open what happens
            self._notes.append(f"Nothing catches {describe(event)}, so it may end its subprocess or the whole case.")
            self._throwers[self._within[0]].append(choice)
            self._connect(choice, onward)
        return onward

    def _event_step(self, event: Element, drawn: bool) -> str:
        self._steps["events"].append(event.attrib["name"])
        return self._add(NodeKind.TASK, event, self._events[event.attrib["name"]], drawn)

    def _boundary(self, event: Element, scope: Scope) -> _Ports:
        is_step = event.get("name") in self._events
        path = [self._add(NodeKind.XOR, event, drawn=not is_step), self._add(NodeKind.XOR, event)]
        path += [self._event_step(event, drawn=True)] if is_step else []
        self._connect(*path, split := self._split(event, scope))
        return _Ports(path[0], split)

    def _event_subprocess(self, event: Element, subprocess: Element, scope: Scope) -> _Ports:
        """Add an event subprocess behind a node for its trigger, which is drawn in the place of its start event."""
        wiring, trigger = self.wiring, self._add(NodeKind.XOR, subprocess)
        entry, last = self._element(subprocess, scope)[subprocess]
        self._connect(trigger, entry)
        wiring.draw_in_place_of(trigger, [event])
        return _Ports(trigger, last)

    def _trigger(self, event: Element, node: str, starts: list[str], watched: list[str]) -> list[str]:
        """Let the catching event at `node` occur while the `watched` nodes are at work. Return their new starts.

        An event that a drawn throw reaches occurs only then. Any other may occur at any time.
        """
        wiring, throwers = self.wiring, self._throwers.pop(event, [])
        for thrower in throwers:
            self._connect(thrower, node)
        if interrupts(event):
            if not throwers:
                wiring.interrupt(node, watched)
            elif any(wiring.has_concurrency(thrower, watched) for thrower in throwers):
                wiring.cancel(node, watched)
        elif throwers:
            wiring.side_branches[node] = event
        else:
            return [wiring.branch_off(node, starts, repeats(event))]
        return starts

    def _task(self, element: Element) -> _Ports:
        name = element.get("name", "")
        if name.strip():
            self._steps["tasks"].append(name)
            task = self._add(NodeKind.TASK, element, self._spelled.get(name, name), drawn=True)
        else:
            self._steps["unnamed"].append(element.get("id", ""))
            self.wiring.waits.add(task := self._add(NodeKind.XOR, element, drawn=True))
        before, after = self._add(NodeKind.XOR, element), self._add(NodeKind.XOR, element)
        self._connect(before, task, after)
        return _Ports(before, after)

    def _container(self, element: Element) -> Element | None:
        """Return the element whose content takes the activity's place, or None if the activity is one step."""
        is_call = tag_of(element) == "callActivity"
        container = self._processes.get(called_id(element)) if is_call else element
        if container is None or container in self._within or not children(container, *NODES):
            return None
        if not any(name in self._spelled for name in _names(container, *TASKS) if name != element.get("name")):
            is_closed = is_call or element.get("id") in self._collapsed
            if element.get("name") in self._spelled or (is_closed and element.get("name")):
                return None
        return container

    def _subprocess(self, element: Element, container: Element) -> _Ports:
        wiring, known = self.wiring, len(self.wiring.nodes)
        self.opened.append(element)
        self._within.append(container)
        limits.check(len(self._within), limits.XML_DEPTH, "The model", "subprocesses inside each other")
        entry, content = self._add(NodeKind.XOR, element), self._content(container)
        self._within.pop()
        first = wiring.fan_out(NodeKind.XOR, element, content.starts)
        aborts = [end for end, event in content.ends.items() if children(event, *ABORTS)]
        aborts = [end for end in aborts if wiring.has_concurrency(end, content.nodes)]
        if aborts or any(map(wiring.looks_at_other_branches, content.nodes)):
            wiring.single_instance[first] = element
        markers = children(element, "multiInstanceLoopCharacteristics")
        in_parallel = any(marker.get("isSequential") not in ("true", "1") for marker in markers)
        if tag_of(element) == "adHocSubProcess":
            markers, in_parallel = [element], element.get("ordering") != "Sequential"
        overlaps = in_parallel and any(wiring.tasks_after(start) > 1 for start in content.starts)
        if overlaps:
            self._connect(another := self._add(NodeKind.XOR, element), self._add(NodeKind.XOR, element), first)
            first = wiring.branch_off(another, [first], repeats=True)
        self._connect(entry, first)
        join = wiring.join_ends(element, content.ends, aborts, wiring.nodes_since(known))
        if join in wiring.rules.completes and element.get("triggeredByEvent") != "true":
            wiring.single_instance[entry] = element
        inside = wiring.nodes_since(known)
        self._connect(join, last := self._add(NodeKind.XOR, element))
        if overlaps and any(children(marker, "completionCondition") for marker in markers):
            self._connect(enough := self._add(NodeKind.XOR, element), last)
            wiring.interrupt(enough, inside)
        return _Ports(entry, last)

    def _repeated(self, element: Element, activity: _Ports) -> _Ports:
        """Put a loop around an activity that has a loop, multi-instance or ad hoc marker, unless it repeats already."""
        markers = children(element, "standardLoopCharacteristics", "multiInstanceLoopCharacteristics")
        is_ad_hoc = tag_of(element) == "adHocSubProcess" and element in self.opened
        if not (markers or is_ad_hoc) or element in self.wiring.repeating.values():
            return activity
        join, split = self._add(NodeKind.XOR, element), self._add(NodeKind.XOR, element)
        before, after = (split, join) if markers and markers[0].get("testBefore") == "true" else (join, split)
        self._connect(before, activity.entry)
        self._connect(activity.exit, after, before)
        return _Ports(join, split)


def _names(container: Element, *tags: str) -> list[str]:
    return [element.attrib["name"] for element in descendants(container, *tags) if element.get("name")]

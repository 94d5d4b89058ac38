"""The connected part of a process or subprocess. Loose ends are left out, with a note."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple
from xml.etree.ElementTree import Element

from pim.base.errors import InputError
from pim.model.files.bpmn.tags import GATEWAYS, NODES
from pim.model.files.elements import children, describe, left_out, tag_of
from pim.model.graph_builder import reached


class Connection(NamedTuple):
    """A sequence flow, or the jump between two link events."""

    source: Element
    target: Element
    flow: Element | None  # None between two link events


class SortedConnections(NamedTuple):
    """The connections out of one element. The default is taken only if none of the conditional ones is."""

    always: list[Connection]
    conditional: list[Connection]
    default: list[Connection]


@dataclass(frozen=True)
class Scope:
    """The elements directly inside a process or subprocess that can be reached from its start."""

    elements: list[Element]  # without boundary events
    starts: list[Element]
    has_start_events: bool  # if not, all of `starts` begin at once
    outgoing: defaultdict[Element, list[Connection]]
    boundaries: defaultdict[Element, list[Element]]  # by the activity that they are attached to
    event_subprocesses: dict[Element, Element]  # by their start events
    unreadable: list[Element]  # compensation handlers, and event subprocesses without a start event


def scope_of(container: Element, flows_by_source: dict[str, list[Element]], notes: list[str]) -> Scope:
    elements = children(container, *NODES)
    by_id = {element.get("id", ""): element for element in elements}
    if len(by_id) < len(elements):
        twice = next(element for element in elements if by_id[element.get("id", "")] is not element)
        raise InputError(f"The model cannot be used: another element has the id of {describe(twice)}.")
    flows = [flow for source in by_id for flow in flows_by_source.get(source, ())]
    loose = [flow for flow in flows if flow.get("targetRef") not in by_id]
    loose += [flow for flow in children(container, "sequenceFlow") if flow.get("sourceRef") not in by_id]
    notes += left_out(loose, "a loose end")
    links = [
        Connection(by_id[flow.get("sourceRef", "")], by_id[flow.attrib["targetRef"]], flow)
        for flow in flows
        if flow.get("targetRef") in by_id
    ]
    outgoing, boundaries = defaultdict(list), defaultdict(list)
    for link in [*links, *_link_events(container)]:
        if tag_of(link.target) != "boundaryEvent":
            outgoing[link.source].append(link)
    for event in children(container, "boundaryEvent"):
        if event.get("attachedToRef") in by_id and outgoing[event]:
            boundaries[by_id[event.attrib["attachedToRef"]]].append(event)

    starts, has_start_events = _starts(elements, outgoing, tag_of(container) == "adHocSubProcess")
    onward = {
        name: [each.get("id", "") for each in (*(link.target for link in outgoing[element]), *boundaries[element])]
        for name, element in by_id.items()
    }
    handlers = [each for each in elements if _is_handler(each)]
    triggered = {
        event: handler
        for handler in handlers
        for event in children(handler, "startEvent")[:1]
        if handler.get("triggeredByEvent") == "true" and not children(event, "compensateEventDefinition")
    }
    live = reached([start.get("id", "") for start in starts], onward)
    unreached = [each for name, each in by_id.items() if name not in live and each not in triggered.values()]
    notes += left_out(unreached, "no flow from the start")
    kept = [element for name, element in by_id.items() if name in live and tag_of(element) != "boundaryEvent"]
    if all(outgoing[element] for element in kept):
        raise InputError(f"The model cannot be used: {describe(container)} has no end.")
    triggered = {event: handler for event, handler in triggered.items() if handler not in kept}
    unreadable = [handler for handler in handlers if handler in unreached]
    return Scope(kept, starts, has_start_events, outgoing, boundaries, triggered, unreadable)


def sort_by_condition(element: Element, scope: Scope) -> SortedConnections:
    """Sort the connections out of an activity, an event or an OR gateway by when they are taken.

    People often write a condition as the name of a flow, or not at all. So a flow without an expression still counts
    as conditional where it leaves a gateway and has a name, and where no flow of a gateway or beside a default has one.
    """
    links, is_gateway = scope.outgoing[element], tag_of(element) in GATEWAYS
    flows = {link: link.flow for link in links if link.flow is not None}
    default = [link for link, flow in flows.items() if flow.get("id", "") == element.get("default")]
    others = [link for link in flows if link not in default]
    conditional = [link for link in others if children(flows[link], "conditionExpression")]
    if is_gateway and conditional:
        conditional = [link for link in others if link in conditional or flows[link].get("name", "").strip()]
    elif not conditional and (is_gateway or default):
        conditional = others
    return SortedConnections([link for link in links if link not in conditional + default], conditional, default)


def _is_handler(element: Element) -> bool:
    return "true" in (element.get("triggeredByEvent"), element.get("isForCompensation"))


def _starts(
    elements: list[Element], outgoing: dict[Element, list[Connection]], is_ad_hoc: bool
) -> tuple[list[Element], bool]:
    """Return the elements at which the scope begins, and whether they are alternatives."""
    if events := [element for element in elements if tag_of(element) == "startEvent" and outgoing[element]]:
        return events, True
    entered = {link.target for links in outgoing.values() for link in links}
    firsts = [
        each for each in elements if each not in entered and tag_of(each) != "boundaryEvent" and not _is_handler(each)
    ]
    if is_ad_hoc:  # any of them may be chosen, as with start events
        return firsts, True
    return [element for element in firsts if outgoing[element]] or firsts, False


def _link_events(container: Element) -> list[Connection]:
    """Return a connection for each pair of link events, which stands for one flow."""

    def named(tag: str) -> list[tuple[str | None, Element]]:
        links = ((e, link) for e in children(container, tag) for link in children(e, "linkEventDefinition"))
        return [(link.get("name") or event.get("name"), event) for event, link in links]

    catches = dict(named("intermediateCatchEvent"))
    return [
        Connection(event, catches[name], None) for name, event in named("intermediateThrowEvent") if name in catches
    ]

"""The connected part of a process or subprocess. Loose ends are left out, with a note."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple
from xml.etree.ElementTree import Element

from pim.base.errors import InputError
from pim.model.files.bpmn.tags import NODES
from pim.model.files.elements import children, describe, left_out, tag_of
from pim.model.graph_builder import reached


class Link(NamedTuple):
    source: Element
    target: Element
    flow: Element | None  # None between two link events


@dataclass(frozen=True)
class Scope:
    elements: list[Element]  # without boundary events
    starts: list[Element]
    has_start_events: bool  # if not, all of `starts` begin at once
    outgoing: defaultdict[Element, list[Link]]
    boundaries: defaultdict[Element, list[Element]]  # by the activity that they are attached to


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
        Link(by_id[flow.attrib["sourceRef"]], by_id[flow.attrib["targetRef"]], flow)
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
    live = reached([start.get("id", "") for start in starts], onward)
    notes += left_out([element for name, element in by_id.items() if name not in live], "no flow from the start")
    kept = [element for name, element in by_id.items() if name in live and tag_of(element) != "boundaryEvent"]
    if all(outgoing[element] for element in kept):
        raise InputError(f"The model cannot be used: {describe(container)} has no end.")
    return Scope(kept, starts, has_start_events, outgoing, boundaries)


def _starts(
    elements: list[Element], outgoing: dict[Element, list[Link]], is_ad_hoc: bool
) -> tuple[list[Element], bool]:
    if events := [element for element in elements if tag_of(element) == "startEvent" and outgoing[element]]:
        return events, True
    entered = {link.target for links in outgoing.values() for link in links}
    firsts = [
        element
        for element in elements
        if element not in entered
        and tag_of(element) != "boundaryEvent"
        and "true" not in (element.get("triggeredByEvent"), element.get("isForCompensation"))
    ]
    if is_ad_hoc:  # any of them may be chosen, as with start events
        return firsts, True
    return [element for element in firsts if outgoing[element]] or firsts, False


def _link_events(container: Element) -> list[Link]:
    """A pair of link events stands for one flow."""

    def named(tag: str) -> list[tuple[str | None, Element]]:
        links = ((e, link) for e in children(container, tag) for link in children(e, "linkEventDefinition"))
        return [(link.get("name") or event.get("name"), event) for event, link in links]

    catches = dict(named("intermediateCatchEvent"))
    return [Link(event, catches[name], None) for name, event in named("intermediateThrowEvent") if name in catches]

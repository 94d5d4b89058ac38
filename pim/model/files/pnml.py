"""PNML, with the silent transitions and final markings that ProM and pm4py write."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from pim.base.errors import InputError
from pim.model.files.elements import children, descendants, describe, tag_of
from pim.model.graph_builder import GraphBuilder
from pim.model.petri import NetGraph, PetriNet, Transition, draw_net


def read_pnml(root: Element, builder: GraphBuilder) -> NetGraph:
    nets = descendants(root, "net")
    if len(nets) != 1:
        raise InputError(f"The PNML file holds {len(nets)} nets instead of one.")
    places, steps = list(_on_pages(nets[0], "place")), list(_on_pages(nets[0], "transition"))
    number = {place.get("id"): index for index, place in enumerate(places)}
    transitions = _transitions(steps, list(_on_pages(nets[0], "arc")), number)
    initial = [index for index, place in enumerate(places) if _is_marked(place, _text(place, "initialMarking"))]
    if not initial:
        initial = _only(set(number.values()).difference(*(t.outputs for t in transitions)), "initial", "incoming")
    final = _final_marking(nets[0], places, number)
    if not final:
        final = _only(set(number.values()).difference(*(t.inputs for t in transitions)), "final", "outgoing")
    names = ([describe(node, _text(node, "name")) for node in nodes] for nodes in (places, steps))
    return draw_net(PetriNet(transitions, tuple(initial), tuple(final)), builder, *names)


def _on_pages(net: Element, tag: str) -> Iterator[Element]:
    for page in (net, *descendants(net, "page")):
        yield from children(page, tag)


def _text(element: Element, *path: str) -> str:
    """The content of a label such as `<name><text>a</text></name>`; older tools write `value` for `text`."""
    holders = children(element, *path) if path else [element]
    return next((text.text or "" for holder in holders for text in children(holder, "text", "value")), "")


def _transitions(steps: list[Element], arcs: list[Element], places: dict[str | None, int]) -> tuple[Transition, ...]:
    inputs: dict[str | None, list[int]] = {step.get("id"): [] for step in steps}
    outputs: dict[str | None, list[int]] = {step.get("id"): [] for step in steps}
    for arc in arcs:
        source, target = arc.get("source"), arc.get("target")
        if source in places and target in inputs:
            ends, place = inputs[target], places[source]
        elif source in outputs and target in places:
            ends, place = outputs[source], places[target]
        else:
            raise InputError(f"The net cannot be used: {describe(arc)} does not join a place and a transition.")
        kinds = {_text(arc, "arctype").strip(), *(kind.get("value") for kind in children(arc, "type"))}
        if kinds - {"", "normal", None} or _count(_text(arc, "inscription") or "1") != "1" or place in ends:
            raise InputError(f"The net has {describe(arc)}, but only plain arcs of weight 1 are supported.")
        ends.append(place)
    for step in steps:
        if not inputs[step.get("id")]:
            raise InputError(f"The net is unbounded: {describe(step, _text(step, 'name'))} has no input place.")
    return tuple(Transition(_label(s), tuple(inputs[s.get("id")]), tuple(outputs[s.get("id")])) for s in steps)


def _label(transition: Element) -> str | None:
    silent = any(tool.get("activity") == "$invisible$" for tool in children(transition, "toolspecific"))
    return None if silent else _text(transition, "name") or None


def _count(text: str) -> str:
    return text.rpartition(",")[2].strip()  # PIPE writes "Default,1"


def _is_marked(place: Element, tokens: str) -> bool:
    if _count(tokens) not in ("", "0", "1"):
        name = describe(place, _text(place, "name"))
        raise InputError(f"The net puts {tokens.strip()!r} tokens on {name}, but at most one is supported.")
    return _count(tokens) == "1"


def _final_marking(net: Element, places: list[Element], number: dict[str | None, int]) -> list[int]:
    markings = [marking for holder in descendants(net, "finalmarkings") for marking in holder]
    if len(markings) > 1:
        raise InputError(f"The net has {len(markings)} final markings, but only one is supported.")
    entries = [entry for marking in markings for entry in marking if tag_of(entry) == "place"]
    if unknown := [entry.get("idref") for entry in entries if entry.get("idref") not in number]:
        raise InputError(f"The final marking refers to the place {unknown[0]!r}, which the net does not define.")
    tokens = {number[entry.get("idref")]: _text(entry) for entry in entries}
    return [index for index, text in tokens.items() if _is_marked(places[index], text)]


def _only(places: set[int], marking: str, arcs: str) -> list[int]:
    if len(places) != 1:
        raise InputError(f"The net has no {marking} marking, and {len(places)} places without {arcs} arcs, not one.")
    return list(places)

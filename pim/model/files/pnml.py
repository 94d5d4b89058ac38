"""PNML as ProM, WoPeD and pm4py write it: with their marks for silent steps, final markings and pages."""

import re
from collections.abc import Collection, Iterator
from xml.etree.ElementTree import Element

from pim.base.errors import InputError
from pim.base.wording import named
from pim.model.diagram import Diagram
from pim.model.files.elements import check_size, children, descendants, describe, left_out, tag_of
from pim.model.files.net_diagram import net_diagram
from pim.model.labels import label_notes, matches
from pim.model.petri import Transition

# What tools call a silent step when they do not mark it. Such a name counts only if the log does not have it.
_SILENT_NAME = re.compile(r"(?i)invisible|^(tau|τ|silent)(\b|_|\d|split|join)|^(skip|loop|init_loop|hid)_\d+$")
_DEFAULT_NAME = re.compile(r"t\d+")  # WoPeD names a new transition by its id, but some logs have such activities
_ARC_KINDS = {"normal": "inputs", "inhibitor": "inhibitors", "reset": "resets"}


def read_pnml(root: Element, activities: Collection[str], notes: list[str]) -> Diagram:
    """Read a Petri net. Its transitions take the spelling of the log's `activities`."""
    nets = children(root, "net")
    if len(nets) != 1:
        raise InputError(f"The PNML file holds {len(nets)} nets instead of one.")
    parts = list(_parts(nets[0], activities))
    places = list({place.get("id"): place for place in reversed(_with_tag(parts, "place"))}.values())[::-1]
    number = {place.get("id"): index for index, place in enumerate(places)}
    check_size(len(_with_tag(parts, "transition")), len(parts))
    arcs = _arcs(parts, number, notes)
    steps = [step for step in _with_tag(parts, "transition") if arcs[step.get("id")]["inputs"]]
    notes += left_out(
        [step for step in _with_tag(parts, "transition") if not arcs[step.get("id")]["inputs"]], "no input place"
    )
    unnamed = [_transition(**arcs[step.get("id")]) for step in steps]
    labels = _labels(steps, unnamed, activities, notes)
    transitions = [transition._replace(label=label) for transition, label in zip(unnamed, labels, strict=True)]

    emptied, filled = ({place for t in transitions for place in getattr(t, side)} for side in ("inputs", "outputs"))
    initial = [index for index, place in enumerate(places) if _is_marked(place, _text(place, "initialMarking"))]
    if not initial and len(initial := sorted(emptied - filled)) != 1:
        raise InputError(f"The net has no initial marking, and {len(initial)} places without incoming arcs, not one.")
    finals, sinks = _final_markings(nets[0], places, number), sorted(filled - emptied)
    if not finals and not sinks:
        raise InputError("The net has no final marking, and no place without outgoing arcs.")
    if not finals and len(sinks) > 1:
        notes.append("The net has no final marking, so a case ends once all tokens are in places with no way out.")
    names = [describe(place, _name(place)) for place in places], [describe(step, _name(step)) for step in steps]
    ends_once = bool(finals) or len(sinks) == 1
    return net_diagram(transitions, initial, finals or [[sink] for sink in sinks], names, ends_once)


def _parts(page: Element, activities: Collection[str]) -> Iterator[Element]:
    """Yield the elements of all pages.

    WoPeD keeps a subprocess on a page with its transition's id; only one of them counts.
    """
    pages = {inner.get("id"): inner for inner in children(page, "page", "net")}
    replaced = set()
    for step in children(page, "transition"):
        if (inner := pages.get(step.get("id"))) is not None:
            inner_names = [_name(each) for each in descendants(inner, "transition")]
            if not inner_names or (matches([_name(step)], activities) and not matches(inner_names, activities)):
                del pages[step.get("id")]
            else:
                replaced.add(step.get("id"))
    for part in page:
        if tag_of(part) in ("page", "net"):
            yield from _parts(part, activities) if part.get("id") in pages else ()
        elif replaced.isdisjoint([part.get("id"), part.get("source"), part.get("target")]):
            yield part


def _with_tag(parts: list[Element], *tags: str) -> list[Element]:
    return [part for part in parts if tag_of(part) in tags]


def _text(element: Element, *path: str) -> str:
    """Return the content of a label such as `<name><text>a</text></name>`; older tools write `value` for `text`."""
    holders = children(element, *path) if path else [element]
    return next((text.text or "" for holder in holders for text in children(holder, "text", "value")), "")


def _name(element: Element) -> str:
    return _text(element, "name")


def _arcs(
    parts: list[Element], places: dict[str | None, int], notes: list[str]
) -> dict[str | None, dict[str, list[int]]]:
    """Return for each transition its places under the names of the fields of `Transition`."""
    references = {part.get("id"): part.get("ref") for part in _with_tag(parts, "referencePlace", "referenceTransition")}
    roles = (*_ARC_KINDS.values(), "outputs")
    found: dict[str | None, dict[str, list[int]]] = {
        s.get("id"): {r: [] for r in roles} for s in _with_tag(parts, "transition")
    }
    loose = []
    for arc in _with_tag(parts, "arc"):
        source, target = (_resolved(arc.get(end), references) for end in ("source", "target"))
        kinds = [_text(arc, "arctype").strip(), *(kind.get("value") for kind in children(arc, "type"))]
        kind = next(filter(None, kinds), "normal")
        if source in places and target in found:
            ends, place = found[target][_ARC_KINDS.get(kind, "inputs")], places[source]
        elif source in found and target in places:
            ends, place = found[source]["resets" if kind == "reset" else "outputs"], places[target]
        elif all(end in places or end in found for end in (source, target)):
            raise InputError(f"The net cannot be used: {describe(arc)} does not join a place and a transition.")
        else:
            loose.append(arc)
            continue
        if kind not in _ARC_KINDS or _count(_text(arc, "inscription") or "1") != "1" or place in ends:
            raise InputError(f"The net has {describe(arc)}, but only plain, inhibitor and reset arcs of weight 1 work.")
        ends.append(place)
    notes += left_out(loose, "a loose end")
    return found


def _transition(inputs: list[int], outputs: list[int], inhibitors: list[int], resets: list[int]) -> Transition:
    return Transition(None, tuple(inputs), tuple(outputs), (), tuple(inhibitors), tuple(resets))


def _resolved(identifier: str | None, references: dict[str | None, str | None]) -> str | None:
    seen = set()
    while identifier in references and identifier not in seen:
        seen.add(identifier)
        identifier = references[identifier]
    return identifier


def _labels(
    steps: list[Element], transitions: list[Transition], activities: Collection[str], notes: list[str]
) -> list[str | None]:
    """Return each transition's label, or None if it is silent. One with no name goes by its id, if the log has that."""
    halves = _second_halves(steps, transitions)
    names = {step: _name(step) for step in steps if step not in halves and not _is_marked_silent(step)}
    names = {step: name if name.strip() else step.get("id", "") for step, name in names.items()}
    found = matches(names.values(), activities)
    taken_as_silent, has_numbered_activities = set(), any(map(_DEFAULT_NAME.fullmatch, activities))
    for step, name in list(names.items()):
        is_start = name.lower().endswith("+start") and matches([name[: -len("+start")]], activities)
        is_unnamed = _DEFAULT_NAME.fullmatch(name) and not has_numbered_activities
        looks_silent = found and (_SILENT_NAME.search(name) or is_start or is_unnamed)
        if name not in found and (looks_silent or not _name(step).strip()):
            taken_as_silent.add(_name(step).strip())
            del names[step]
    if silent := sorted(taken_as_silent - {""}):
        notes.append(f"These transitions are taken as silent, by their names: {named(silent, most=5)}.")
    if activities:
        notes += label_notes(names.values(), found)
    return [found.get(names[step], names[step]) if step in names else None for step in steps]


def _is_marked_silent(step: Element) -> bool:
    for tool in children(step, "toolspecific"):
        flags = [flag for flag in tool.iter() if (flag.get("key") or tag_of(flag)) in ("invisible", "silent")]
        names = [tool.get("activity", ""), *tool.itertext()]  # ProM 5 has the mark as the type of a log event
        if any("$invisible$" in name for name in names) or any(_is_true(flag.text) for flag in flags):
            return True
    return "$invisible$" in _name(step) or _is_true(step.get("invisible"))


def _is_true(text: str | None) -> bool:
    return (text or "").strip().lower() == "true"


def _second_halves(steps: list[Element], transitions: list[Transition]) -> set[Element]:
    """Return the transitions that only finish a task which another transition has begun.

    WoPeD saves a task that both joins and splits as transitions of one operator, on both sides of a place.
    """
    operators = [next((each.get("id") for each in descendants(step, "operator")), None) for step in steps]
    filled_by: dict[int, set[str | None]] = {}
    for operator, transition in zip(operators, transitions, strict=True):
        for place in transition.outputs:
            filled_by.setdefault(place, set()).add(operator)
    return {
        step
        for step, operator, transition in zip(steps, operators, transitions, strict=True)
        if operator and all(filled_by.get(place) == {operator} for place in transition.inputs)
    }


def _count(text: str) -> str:
    return text.rpartition(",")[2].strip()  # PIPE writes "Default,1"


def _is_marked(place: Element, tokens: str) -> bool:
    if _count(tokens) not in ("", "0", "1"):
        name = describe(place, _text(place, "name"))
        raise InputError(f"The net puts {tokens.strip()!r} tokens on {name}, but at most one is supported.")
    return _count(tokens) == "1"


def _final_markings(net: Element, places: list[Element], number: dict[str | None, int]) -> list[list[int]]:
    """Return the places of each final marking.

    ProM writes a marking with no tokens where there is none, which is skipped.
    """
    finals = []
    for marking in (marking for holder in descendants(net, "finalmarkings") for marking in holder):
        entries = children(marking, "place")
        if unknown := [entry.get("idref") for entry in entries if entry.get("idref") not in number]:
            raise InputError(f"The final marking refers to the place {unknown[0]!r}, which the net does not define.")
        tokens = {number[entry.get("idref")]: _text(entry) for entry in entries}
        finals.append([index for index, text in tokens.items() if _is_marked(places[index], text)])
    return [final for final in finals if final]

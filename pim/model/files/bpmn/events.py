"""What BPMN events throw and catch, and how often they can occur."""

from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element

from pim.model.files.elements import children, descendants, tag_of

FAILURES = ("errorEventDefinition", "cancelEventDefinition")  # these always interrupt
THROWN = (*FAILURES, "escalationEventDefinition")  # these travel outwards until an event catches them
ABORTS = ("terminateEventDefinition", *FAILURES)  # these stop the other branches of their process or subprocess


def codes_in(root: Element) -> dict[str, str]:
    """Return the code of each error and escalation of the file, by its id. One without a code goes by its id."""
    return {
        each.get("id", ""): each.get(f"{tag_of(each)}Code") or each.get("id", "")
        for each in children(root, "error", "escalation")
    }


def catchers_of(event: Element, levels: Sequence[Sequence[Element]], codes: Mapping[str, str]) -> list[Element]:
    """Return the events that may catch what `event` throws. `levels` lists the catching events, outermost first.

    The innermost level with a match wins, and within it an event with the same code wins over one that has none.
    """

    def code(definition: Element) -> str:
        reference = (definition.get("errorRef") or definition.get("escalationRef") or "").rpartition(":")[2]
        return codes.get(reference, reference)

    if tag_of(event) not in ("endEvent", "intermediateThrowEvent"):
        return []
    for thrown in children(event, *THROWN):
        for level in reversed(levels):
            caught = [(catcher, code(each)) for catcher in level for each in children(catcher, tag_of(thrown))]
            exact = [catcher for catcher, wanted in caught if wanted == code(thrown)]
            if found := exact or [catcher for catcher, wanted in caught if "" in (wanted, code(thrown))]:
                return found
    return []


def interrupts(event: Element) -> bool:
    """Return whether a boundary event, or the start event of an event subprocess, stops the work that it watches."""
    flags = event.get("cancelActivity"), event.get("isInterrupting")
    return bool(children(event, *FAILURES)) or {"false", "0"}.isdisjoint(flags)


def repeats(event: Element) -> bool:
    """Return whether an event that does not interrupt can occur again. Only a timer for one date or delay cannot."""
    return not descendants(event, "timeDate", "timeDuration")

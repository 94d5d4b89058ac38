"""What the readers share: finding XML elements whatever their namespace, and naming them in messages."""

import re
from xml.etree.ElementTree import Element

from pim.base import limits
from pim.base.wording import listed


def tag_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def children(element: Element, *tags: str) -> list[Element]:
    return [child for child in element if tag_of(child) in tags]


def descendants(element: Element, *tags: str) -> list[Element]:
    return [found for found in element.iter() if tag_of(found) in tags]


def describe(element: Element, name: str | None = None) -> str:
    """Name an element for a message, such as "the inclusive gateway 'Approved?' (Gateway_3)"."""
    kind = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", tag_of(element)).lower()
    name, identifier = " ".join((name or element.get("name") or "").split()), element.get("id")
    return f"the {kind} {name!r} ({identifier})" if name and name != identifier else f"the {kind} {identifier!r}"


def left_out(elements: list[Element], reason: str) -> list[str]:
    """Return a note that these elements are left out, or no note if there are none."""
    names = listed([describe(element) for element in elements[:4]], total=len(elements))
    return [f"Left out, with {reason}: {names}."] if elements else []


def check_size(tasks: int, parts: int) -> None:
    limits.check(tasks, limits.MODEL_TASKS, "The model", "tasks")
    limits.check(parts, limits.MODEL_PARTS, "The model", "nodes and flows")

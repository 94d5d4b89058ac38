"""What the readers share: finding XML elements whatever their namespace, and naming them in messages."""

import re
from xml.etree.ElementTree import Element


def tag_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def children(element: Element, *tags: str) -> list[Element]:
    return [child for child in element if tag_of(child) in tags]


def descendants(element: Element, *tags: str) -> list[Element]:
    return [found for found in element.iter() if tag_of(found) in tags]


def describe(element: Element, name: str | None = None) -> str:
    """Such as "the inclusive gateway 'Approved?' (Gateway_3)"."""
    kind = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", tag_of(element)).lower()
    name, identifier = " ".join((name or element.get("name") or "").split()), element.get("id")
    return f"the {kind} {name!r} ({identifier})" if name and name != identifier else f"the {kind} {identifier!r}"

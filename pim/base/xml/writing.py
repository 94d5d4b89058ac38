"""Writing XML."""

from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from pim.base.xml.text import xml_text


def add(parent: Element, tag: str, text: str | None = None, /, **attributes: object) -> Element:
    element = ElementTree.SubElement(parent, tag, {key: xml_text(str(value)) for key, value in attributes.items()})
    element.text = text and xml_text(text)
    return element


def serialise(root: Element) -> bytes:
    ElementTree.indent(root)
    xml = ElementTree.tostring(root, encoding="UTF-8", xml_declaration=True)
    return xml.replace(b"\r", b"&#13;") + b"\n"  # a parser would turn a bare carriage return into a line feed

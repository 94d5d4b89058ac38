"""Parsing a small XML document that comes from outside."""

from xml.etree.ElementTree import Element, TreeBuilder

from pim.base import limits
from pim.base.encodings import as_utf8, known_codec, marked_encoding
from pim.base.errors import InputError
from pim.base.xml.stream import checked, declared_encoding, new_parser


def parse(content: bytes, name: str) -> Element:
    """Entity declarations are refused, as they can read files or fill the memory."""
    builder, parser = TreeBuilder(), new_parser(name, namespace_separator="}")
    depth = elements = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, elements
        depth, elements = depth + 1, elements + 1
        limits.check(depth, limits.XML_DEPTH, name, "levels of nested XML")
        limits.check(elements, limits.MODEL_ELEMENTS, name, "XML elements")
        builder.start(tag, attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = builder.data
    encoding = marked_encoding(content) or declared_encoding(content) or "utf-8"
    if not marked_encoding(content) and encoding.lower().startswith("utf"):  # .NET declares UTF-16 by habit
        encoding = "utf-8"
    unreadable = InputError(f"{name} is not well-formed XML: it cannot be read as {encoding}.")
    if not (codec := known_codec(encoding)):
        raise unreadable
    try:
        for _ in checked(as_utf8([content], codec), parser, name):
            pass
    except UnicodeError:
        raise unreadable from None
    return builder.close()

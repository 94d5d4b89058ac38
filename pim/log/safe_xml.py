"""Parsing a small XML document that comes from outside."""

from xml.etree.ElementTree import Element, TreeBuilder

from pim.errors import InputError
from pim.log.formats.decoding import as_utf8, codec_name, marked_encoding
from pim.log.formats.xml_stream import checked, declared_encoding, new_parser
from pim.log.options import ChoiceNeeded


def parse(content: bytes, name: str) -> Element:
    """Entity declarations are refused, as they can read files or fill the memory."""
    builder, parser = TreeBuilder(), new_parser(name, namespace_separator="}")
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler = builder.data
    encoding = marked_encoding(content) or declared_encoding(content) or "utf-8"
    if not marked_encoding(content) and encoding.lower().startswith("utf"):  # .NET declares UTF-16 by habit
        encoding = "utf-8"
    try:
        for _ in checked(as_utf8([content], codec_name(encoding)), parser, name):
            pass
    except (UnicodeError, ChoiceNeeded):
        raise InputError(f"{name} is not well-formed XML: it cannot be read as {encoding}.") from None
    return builder.close()

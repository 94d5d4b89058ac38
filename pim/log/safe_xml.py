"""Parsing XML that comes from outside."""

from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from pim.errors import InputError


def parse(content: bytes, name: str) -> Element:
    """A whole document. Entity declarations are refused, as they can read files or fill the memory."""

    def refuse(*_: object) -> None:
        raise InputError(f"{name} declares XML entities, which are not allowed.")

    builder, parser = TreeBuilder(), expat.ParserCreate(namespace_separator="}")
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler, parser.EntityDeclHandler = builder.data, refuse
    try:
        parser.Parse(content, True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise InputError(f"{name} is not well-formed XML ({error}).") from None
    return builder.close()

"""XML that is checked while it streams by."""

import re
from collections.abc import Iterable, Iterator
from typing import Any
from xml.parsers import expat

from pim.base import limits
from pim.base.errors import InputError

_DECLARATION = re.compile(rb"\A\s*<\?xml\s[^>]*\?>")
_ENDS_EARLY = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_PARTIAL_CHAR,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
}


def declared_encoding(head: bytes) -> str | None:
    found = re.match(rb"""\s*<\?xml\s[^>]*?encoding\s*=\s*["']([ -~]*?)["']""", head)
    return found[1].decode() if found else None


def root_name(head: str) -> str | None:
    """Return the root's name without its namespace, or None if the start of the text does not show it."""
    found = re.search(r"<(?:[\w.-]+:)?([\w.-]+)[\s/>]", re.sub(r"(?s)<!--.*?(-->|\Z)", "", head))
    return found[1] if found else None


def new_parser(name: str, **namespaces: Any) -> Any:
    """Make a parser for UTF-8. It refuses whatever declares an entity, and never opens an outside reference."""

    def doctype(_root: str, _system: str | None, _public: str | None, has_declarations: int) -> None:
        if has_declarations:
            raise InputError(f"{name} has a DOCTYPE that declares entities or elements, which is not allowed.")

    def skipped(entity: str, _is_parameter: int) -> None:
        raise unknown_entity(name, entity)

    parser = expat.ParserCreate("utf-8", **namespaces)
    parser.StartDoctypeDeclHandler, parser.SkippedEntityHandler = doctype, skipped
    parser.buffer_text = True
    return parser


def unknown_entity(name: str, entity: str) -> InputError:
    return InputError(f"{name} uses the XML entity &{entity[:40]};, and entities are never resolved.")


def checked(chunks: Iterable[bytes], parser: Any, name: str) -> Iterator[bytes]:
    """Pass on each chunk once the parser has taken it. Raise at the end if the document is not whole."""
    try:
        size = 0
        for number, chunk in enumerate(chunks):
            if not number:  # the text is UTF-8 by now, and editors leave blank lines above the declaration
                chunk = _DECLARATION.sub(lambda found: b"\n" * found[0].count(b"\n"), chunk)
            parser.Parse(chunk, False)
            size += len(chunk)
            waiting = (size - parser.CurrentByteIndex) % 2**32  # expat's index may be a 32-bit number
            limits.check(waiting, limits.TEXT_BYTES, name, "bytes in one XML tag or comment")
            yield chunk
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        if error.code in _ENDS_EARLY:
            raise InputError(
                f"{name} is cut short: it ends in line {error.lineno}, before its XML is complete."
            ) from None
        where = f"line {error.lineno}, column {error.offset + 1}"
        raise InputError(f"{name} is not well-formed XML: {expat.ErrorString(error.code)} in {where}.") from None

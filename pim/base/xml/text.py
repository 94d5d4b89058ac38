"""Users' text inside XML."""

import re
from functools import lru_cache

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\n": "&#10;", "\r": "&#13;", "\t": "&#9;"}
_ESCAPES = str.maketrans(_ENTITIES)


def xml_text(text: str) -> str:
    """The text with each character that XML cannot hold replaced by U+FFFD."""
    return _NOT_XML.sub("\ufffd", text)


@lru_cache(maxsize=16384)
def escape(text: str) -> str:
    """Text that is safe between XML tags and in a double-quoted attribute."""
    return xml_text(text).translate(_ESCAPES)

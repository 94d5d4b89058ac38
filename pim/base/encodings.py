"""Text encodings: telling one from its marks, and turning it into UTF-8."""

import codecs
from collections.abc import Iterable, Iterator

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


def marked_encoding(head: bytes) -> str | None:
    """Return the encoding that a byte-order mark shows, or else the zero bytes of UTF-16 and UTF-32."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    head = head[:4096]
    zeros = [head[place::4].count(0) / max(len(head) // 4, 1) for place in range(4)]
    if min(zeros[1], zeros[2]) > 0.9 and min(zeros[0], zeros[3]) < 0.1:
        return "utf-32-le" if zeros[0] < 0.1 else "utf-32-be"
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    if max(even, odd) > 0.5 and min(even, odd) < 0.2:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def as_utf8(chunks: Iterable[bytes], encoding: str, errors: str = "strict") -> Iterator[bytes]:
    """Yield the text in UTF-8, without a byte-order mark. Raises UnicodeError."""
    decoder = codecs.getincrementaldecoder(encoding)(errors)
    for number, chunk in enumerate(chunks):
        if encoding == "utf-8" and errors == "strict":  # it only needs checking
            if not chunk.isascii() or decoder.getstate()[0]:
                decoder.decode(chunk)
            yield chunk if number else chunk.removeprefix(codecs.BOM_UTF8)
        else:
            text = decoder.decode(chunk)
            yield (text if number else text.lstrip("\ufeff")).encode()
    decoder.decode(b"", final=True)


def known_codec(encoding: str) -> str | None:
    """Return Python's name for a text encoding, widened to the superset that Windows writes under that name."""
    try:
        b"\0\0\0\0".decode(encoding)
        name = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        return None
    if name in ("idna", "punycode", "unicode-escape", "raw-unicode-escape"):
        return None
    return {"shift_jis": "cp932", "gb2312": "gb18030", "gbk": "gb18030", "euc_kr": "cp949"}.get(name, name)

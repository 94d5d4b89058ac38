"""Text in any encoding, as UTF-8."""

import codecs
from collections.abc import Callable, Iterable, Iterator

from pim.errors import InputError
from pim.log.formats import code_pages
from pim.log.formats.content import Content
from pim.log.options import ChoiceNeeded
from pim.log.table import Table
from pim.log.wording import quoted

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# Programs declare these by habit, whatever they write.
_HABITS = ("ascii", "iso8859-1", "cp1252", "utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32")


def marked_encoding(head: bytes) -> str | None:
    """What a byte-order mark says, or else the zero bytes of UTF-16 and UTF-32."""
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


def codec_name(encoding: str) -> str:
    try:
        b"\0\0\0\0".decode(encoding)
        name = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        name = ""
    if name in ("", "idna", "punycode", "unicode-escape", "raw-unicode-escape"):
        raise ChoiceNeeded(
            f"The encoding {quoted(encoding)} is not known", "name one with --encoding", "encoding", code_pages.LABELS
        )
    return {"shift_jis": "cp932", "gb2312": "gb18030", "gbk": "gb18030", "euc_kr": "cp949"}.get(name, name)


def read_text(
    content: Content, asked: str | None, parse: Callable[[Iterator[bytes]], Table], declared: str | None = None
) -> Table:
    """Calls `parse` with the text in UTF-8: a second time, if the file turns out to be in another encoding."""
    certain = marked_encoding(content.head) or (asked and codec_name(asked))
    declared = codec_name(declared) if declared and not certain else None
    encoding, notes = certain or (declared if declared and declared not in _HABITS else "utf-8"), []
    while True:
        try:
            table = parse(as_utf8(content.chunks(), encoding))
            break
        except UnicodeError as error:
            if certain or encoding != "utf-8" or _ends_in_a_letter(error, content):
                raise _undecodable(content, encoding, error) from None
        if declared in ("iso8859-1", "cp1252"):
            encoding = "cp1252" if _first_fault(content, "cp1252") is None else "iso8859-1"
        else:
            encoding, note = code_pages.guess(content.chunks(), content.name)
            notes.append(note)
    table.used["encoding"] = encoding
    table.notes[:0] = notes
    return table


def as_utf8(chunks: Iterable[bytes], encoding: str) -> Iterator[bytes]:
    """Without byte-order mark. Raises UnicodeError."""
    decoder = codecs.getincrementaldecoder(encoding)()
    for number, chunk in enumerate(chunks):
        if encoding == "utf-8" and chunk.isascii() and not decoder.getstate()[0]:
            yield chunk
        else:
            text = decoder.decode(chunk)
            yield (text if number else text.lstrip("\ufeff")).encode()
    decoder.decode(b"", final=True)


def _ends_in_a_letter(error: UnicodeError, content: Content) -> bool:
    """A file in a code page may end with a byte that could begin a letter in UTF-8; that is likelier than a cut."""
    return _is_cut(error) and len(code_pages.foreign_words(content.chunks())) > 1


def _is_cut(error: UnicodeError) -> bool:
    return getattr(error, "reason", "").startswith(("unexpected end", "truncated", "incomplete"))


def _first_fault(content: Content, encoding: str) -> int | None:
    """The line of the first byte that the encoding does not have."""
    decoder, line = codecs.getincrementaldecoder(encoding)("replace"), 1
    for chunk in content.chunks():
        try:
            before, fault, _ = decoder.decode(chunk).partition("\ufffd")
        except UnicodeError:
            return line
        line += before.count("\n") or before.count("\r")
        if fault:
            return line
    return None


def _undecodable(content: Content, encoding: str, error: UnicodeError) -> InputError:
    if _is_cut(error):
        return InputError(f"{content.name} is cut short: its last line ends in the middle of a character.")
    cause = f"{content.name} is not valid {encoding} in line {_first_fault(content, encoding) or 1}"
    if marked_encoding(content.head):
        return InputError(f"{cause}, though it starts as such: export it again.")
    choices = code_pages.choices(code_pages.foreign_words(content.chunks()))
    return ChoiceNeeded(cause, "name its encoding with --encoding", "encoding", choices)

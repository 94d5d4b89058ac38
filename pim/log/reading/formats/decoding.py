"""Text in any encoding, as UTF-8."""

import codecs
from collections.abc import Callable, Iterator

from pim.base.encodings import as_utf8, known_codec, marked_encoding
from pim.base.errors import ChoiceNeeded, InputError
from pim.base.wording import quoted
from pim.log.reading.formats import code_pages
from pim.log.reading.formats.content import Content
from pim.log.reading.table import Table

# Programs declare these by habit, whatever they write.
_HABITS = ("ascii", "iso8859-1", "cp1252", "utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32")


def codec_name(encoding: str) -> str:
    if name := known_codec(encoding):
        return name
    raise ChoiceNeeded(
        f"The encoding {quoted(encoding)} is not known", "name one with --encoding", "encoding", code_pages.LABELS
    )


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

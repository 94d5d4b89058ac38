"""Text in any encoding, as UTF-8."""

import re
from collections.abc import Callable, Iterator
from typing import TypeVar

from pim.base.encodings import as_utf8, known_codec, marked_encoding
from pim.base.errors import ChoiceNeeded, InputError
from pim.base.wording import quoted
from pim.log.reading.formats.content import Content

CODE_PAGES = (
    *(f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258, 874, 932, 949, 850, 866)),
    *("gb18030", "big5hkscs", "euc_jis_2004", "mac-roman", "koi8-r", "iso8859-2"),
)
ENCODINGS = ("utf-8", "utf-16", *CODE_PAGES)
MOST_WORDS = 5_000

# Programs declare these by habit, whatever they write.
_HABITS = ("ascii", "iso8859-1", "cp1252", "utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_FOREIGN_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+(?:[\x80-\xff][\x30-\x39\x40-\x7e]*+)++")
# A shorter word in a code page may be valid UTF-8 by chance.
_SURELY_UTF8 = re.compile(r"(?=.*[a-z]|...|[\u3040-\ud7a3]{2})[^\ufffd]+")

Parsed = TypeVar("Parsed")


def read_text(
    content: Content, asked: str | None, parse: Callable[[Iterator[bytes]], Parsed], declared: str | None = None
) -> tuple[Parsed, str, list[str]]:
    """Call `parse` with the text in UTF-8, and again if that is not the file's encoding.

    Returns its result, the encoding and notes.
    """
    declared = None if known_codec(declared or "utf-8") in _HABITS else declared
    stated = marked_encoding(content.head) or asked or declared
    notes: list[str] = []
    if not (encoding := known_codec(stated or "utf-8")):
        raise _ask(f"The encoding {quoted(str(stated))} is not known")
    while True:
        try:
            return parse(as_utf8(content.chunks(), encoding)), encoding, notes
        except UnicodeError as error:
            if stated or notes:
                raise _undecodable(content, encoding, error) from None
            encoding, notes = _detected(content, error)


def _detected(content: Content, error: UnicodeError) -> tuple[str, list[str]]:
    """chardet is right more often on the distinct words that are not ASCII than on a whole table.

    The first few plain words help it where those are short.
    """
    import chardet

    words: dict[bytes, None] = {}
    for chunk in content.chunks():
        if len(words) < MOST_WORDS and not chunk.isascii():
            words |= dict.fromkeys(_FOREIGN_WORD.findall(chunk))
    in_utf8 = [word for word in words if _SURELY_UTF8.fullmatch(word.decode(errors="replace"))]
    if in_utf8 or (_is_cut(error) and len(words) == 1):
        raise _undecodable(content, "utf-8", error, is_mixed=True)
    sample = b" ".join([*re.findall(rb"\b[A-Za-z]{3,}\b", content.head)[:5], *words])
    encoding = known_codec(chardet.detect(sample, include_encodings=CODE_PAGES)["encoding"] or "") or "cp1252"
    example = quoted(max(list(words)[:20], key=len).decode(encoding, "replace"))
    return encoding, [f"The text is read as {encoding}, which gives words such as {example}; --encoding changes that."]


def _is_cut(error: UnicodeError) -> bool:
    return getattr(error, "reason", "").startswith(("unexpected end", "truncated", "incomplete"))


def _undecodable(content: Content, encoding: str, error: UnicodeError, is_mixed: bool = False) -> InputError:
    if _is_cut(error):
        return InputError(f"{content.name} is cut short: its last line ends in the middle of a character.")
    line = 1
    for chunk in as_utf8(content.chunks(), encoding, errors="replace"):
        before, fault, _ = chunk.partition("\ufffd".encode())
        line += before.count(b"\n") or before.count(b"\r")
        if fault:
            break
    if is_mixed:
        cause = f"{content.name} has two encodings, as it is UTF-8 in some places but not in line {line}"
        return InputError(f"{cause}: save all its parts as UTF-8, and join them again.")
    cause = f"{content.name} is not valid {encoding} in line {line}"
    return (
        InputError(f"{cause}, though it starts as such: export it again.")
        if marked_encoding(content.head)
        else _ask(cause)
    )


def _ask(cause: str) -> ChoiceNeeded:
    return ChoiceNeeded(cause, "name its encoding with --encoding", "encoding", {name: name for name in ENCODINGS})

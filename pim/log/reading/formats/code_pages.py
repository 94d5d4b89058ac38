"""Which code page a file is in, when it is not Unicode and does not say.

Nearly any bytes are valid in nearly any code page, so only Western text that reads well is taken without asking.
"""

import re
from collections.abc import Iterable

import numpy as np

from pim.base.errors import ChoiceNeeded
from pim.base.wording import quoted

LABELS: dict[object, str] = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "mac-roman": "Western, Mac",
    "cp850": "Western, DOS",
    "cp866": "Cyrillic, DOS",
    "iso8859-2": "Central European, ISO",
}
MOST_WORDS = 5_000

_WESTERN = ("äöüßé", "àâæçéèêëîïôœùûüÿ", "áéíóúüñ", "áàâãçéêíóôõúü", "àèéìòù", "éèëïöüá", "åäöé", "æøåé")
_OTHERS = {
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıöşüâîûi̇",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
}
# The letters that make up about three quarters of a text.
_COMMON_LETTERS = {
    "cp1251": "оеаинтсрвлкп",
    "cp866": "оеаинтсрвлкп",
    "cp1253": "αοιετσνηρπκυλάήίό",
    "cp1255": "יוהלמארתבשנע",
    "cp1256": "اليمونرتبةدع",
    "cp874": "านรอกเงมยลวดทสัตี่้ิบ",
}
# Where a code page keeps its everyday characters, and how much it says that a text stays there.
_COMMON_BYTES = {
    "cp949": (rb"[\xb0-\xc8][\xa1-\xfe]", 0.95),
    "cp932": (rb"(?s)[\x81-\x83\x88-\x98].", 0.95),
    "gb18030": (rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]", 0.9),
    "cp950": (rb"(?s)[\xa1\xa4-\xc6].", 0.85),
}
_LETTER = "[a-zA-ZÀ-ÖØ-öø-ÿ]"
# What Western languages do not write, and other code pages look like when they are read as Western.
_ODD = re.compile(
    rf"[ðþýÐÞÝšžŠŽŸƒˆ˜¤¦¨¬¯¸¹¼¾\ufffd]|[À-ÿ]{{4}}|(?<!{_LETTER})[À-ÿ]{{2,}}(?!{_LETTER})|[a-zà-ÿ][À-ÖØ-Þ](?![a-z]{{2}})"
    rf"|{_LETTER}[‚„†‡‰‹›¡¢£¥§©±²³µ¶º½¿×÷“”•™]+{_LETTER}|{_LETTER}{{2}}[‚†‡£¥¿³œ](?!{_LETTER})|(?<!\d)[³£¥][a-z]{{2}}"
    r"|[ÂÃ][^\x00-\x7fÀ-ÿ]|è[aeiouyáéíý]|ø[eiáéí]|[ij]ê|êc(?!h)|ê[bdgkz]"
    r"|(?<![a-z])[èÈ][a-df-qu-z]|[ìò][a-z]|õ(?!e)|ã(?![oes])|œ(?![uiel])|ñ(?![aeiouáéíóú])"
    r"|ê(?![a-z])(?<!voc.)|(?<![a-z])[àèìòù][a-z]{3}|[iu]æ(?![a-z])|[a-z]{2}æ(?![a-z])(?<!tr.)|[^\x00-\x7f][@\[\\\]^`{|}~]"
)


def guess(chunks: Iterable[bytes], name: str) -> tuple[str, str]:
    """The code page and a note on it."""
    words = foreign_words(chunks)
    sample = b" ".join(words)
    western = sample.decode("cp1252", "replace")
    rival = any(
        (text := sample.decode(page, "replace")) != western and _fits(text, alphabets)
        for page, alphabets in _OTHERS.items()
    )
    odd = [word for word in words if _ODD.search(word.decode("cp1252", "replace"))]
    if len(odd) <= len(words) // 20 and "\ufffd" not in western and (not rival or _fits(western, _WESTERN)):
        example = quoted(western.partition(" ")[0])
        return "cp1252", f"The text is not UTF-8 and is read as Windows-1252, as in {example}; --encoding changes that."
    offered = choices(words)
    line = next((line for word, line in words.items() if "\ufffd" in word.decode("utf-8", "replace")), None)
    likeliest = f", perhaps --encoding {next(iter(offered))}" if offered else ""
    raise ChoiceNeeded(
        f"{name} is not in UTF-8{f' (see line {line})' if line else ''} and does not say which encoding it has",
        f"save it as UTF-8 or name the encoding with --encoding{likeliest}",
        "encoding",
        offered,
    )


def foreign_words(chunks: Iterable[bytes]) -> dict[bytes, int]:
    """The first distinct words that are not ASCII, each with its line."""
    words: dict[bytes, int] = {}
    line, rest = 1, b""
    for chunk in chunks:
        *lines, rest = (rest[-10_000:] + chunk).splitlines(keepends=True)
        for number, text in enumerate(lines, line):
            if not text.isascii():
                _add_words(words, text, number)
        line += len(lines)
        if len(words) > MOST_WORDS:
            return words
    _add_words(words, rest, line)
    return words


def choices(words: Iterable[bytes]) -> dict[object, str]:
    """The code pages that can read the words, the likeliest first, each with what it makes of them."""
    sample = b" ".join(words)
    texts = {page: text for page in map(str, LABELS) if "\ufffd" not in (text := sample.decode(page, "replace"))}
    ranked = sorted(texts, key=lambda page: -_likelihood(page, texts[page]))
    return {page: f"{LABELS[page]} ({page}): {quoted(texts[page], 40)}" for page in ranked}


def _likelihood(page: str, text: str) -> float:
    """Roughly the share of the text that is usual for the code page's languages."""
    letters = [letter for letter in text.lower() if not letter.isascii()] or [" "]
    if page in _COMMON_BYTES:
        pattern, weight = _COMMON_BYTES[page]
        common = np.mean([bool(re.fullmatch(pattern, letter.encode(page, "replace"))) for letter in letters])
        return float(weight * common - 0.5 * _share_of_words(text, r"[a-z][^\x00-\x7f]|[^\x00-\x7f][a-z]"))
    if page in _COMMON_LETTERS:
        common = np.mean([letter in _COMMON_LETTERS[page] for letter in letters])
        inner_capitals = np.mean([word[1:] not in (word[1:].lower(), word[1:].upper()) for word in text.split()])
        return float(common - 0.5 * _share_of_words(text, "[a-zA-Z]") - 0.5 * inner_capitals)
    alphabets = _OTHERS.get({"iso8859-2": "cp1250"}.get(page, page), _WESTERN)
    fitting = max(np.mean([letter in alphabet for letter in letters]) for alphabet in alphabets)
    odd = _share_of_words(text, _ODD.pattern) if alphabets is _WESTERN else 0
    return float(fitting * _share_of_words(text, "[a-zA-Z]") - odd)


def _share_of_words(text: str, pattern: str) -> float:
    return float(np.mean([bool(re.search(pattern, word)) for word in text.split(" ")]))


def _add_words(words: dict[bytes, int], text: bytes, line: int) -> None:
    for word in re.split(rb"[\x00-/:-?]+", text):  # no encoding has these bytes inside a letter
        if not word.isascii():
            words.setdefault(word[:200], line)


def _fits(text: str, alphabets: Iterable[str]) -> bool:
    letters = {letter for letter in text.lower() if not letter.isascii()} - set("€°–—’“”„«»\xa0ºª¿¡§")
    return any(letters <= set(alphabet) for alphabet in alphabets)

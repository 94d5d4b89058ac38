"""Where the parts of a date stand in its text.

A column has few shapes, such as "00/00/0000 0:00 PM", so each shape is parsed once, with its digits as zeros.
"""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from pim.log.reading.times.calendar_words import ENGLISH, CalendarWords, plain, world_words

Span = tuple[int, int]

ZONES = {
    **dict.fromkeys(("z", "ut", "utc", "gmt", "wet"), 0),
    **dict.fromkeys(("cet", "mez", "bst", "west"), 60),
    **dict.fromkeys(("cest", "mesz", "eet", "sast"), 120),
    **{"eest": 180, "msk": 180, "ist": 330, "sgt": 480, "hkt": 480, "awst": 480, "jst": 540, "kst": 540},
    **{"aest": 600, "aedt": 660, "nzst": 720, "nzdt": 780, "brt": -180, "hst": -600},
    **{"edt": -240, "est": -300, "cdt": -300, "cst": -360, "mdt": -360, "mst": -420, "pdt": -420, "pst": -480},
}
# Each of these names more than one zone, such as India's, Ireland's and Israel's IST.
SHARED_ZONE_NAMES = {"bst", "cdt", "cst", "est", "ist", "mst", "pst"}

_FRACTION = r"(?:[.,:](?P<fraction>0+))?"
_OFFSET = (
    r"(?: *(?:utc|gmt|z)? *(?P<sign>[+\-−])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?"
    r"(?: ?[(\[].*| [a-z]{3,4}$| [a-z]+/[a-z_/]+$)?)?"  # the zone's name adds nothing to its offset
)
_CLOCKS = tuple(
    re.compile(pattern + _OFFSET + "(?![0:])")
    for pattern in (
        r"(?:(?<=^00[-./]00[-./]00:)|(?<=^00[-./]00[-./]0000:)|(?<=^0000[-./]00[-./]00:))"
        rf"(?P<hour>00?)[.:](?P<minute>00)(?:[.:](?P<second>00){_FRACTION})?",
        rf"(?<!0)(?P<hour>00?)(?::|h ?|[时時시] ?)(?P<minute>00?)"
        rf"(?:(?::|[分분] ?)(?P<second>00?){_FRACTION})?[分분秒초]?",
        rf"(?:(?<=0[ t_])|(?<=0000:)|(?<=0, )|(?<=-00-00-))(?P<hour>00?)[.-](?P<minute>00)"
        rf"(?:[.-](?P<second>00){_FRACTION})?(?=$|[ z+-])",
        r"(?:(?<=^0{8})|(?<=0{8}[ t_-])|(?<=[-./]00[ t])|(?<=[-./]0000[ t]))"
        r"(?P<hour>00)(?P<minute>00)(?:(?P<second>00)[.,]?(?P<fraction>0+)?)?",
    )
)
_BARE_HOUR = re.compile(r"(?<= )(?P<hour>00?) *$")
_TOKEN = re.compile(r"0+|[^\W\d_]+|[^ ,./\-_:'()\[\]@|،]")
# Only such shapes are worth loading other languages for.
_MAY_BE_FOREIGN = re.compile(r"(?=.*[^\W\d])(?=.*0[^0]+0).*(0[:h]00|(?<!0)0000(?!0)|0[-. /]+[^\W\d]{3,}[-. /]+00(?!0))")
_ZEROS = str.maketrans("123456789", "0" * 9)


@dataclass
class Spelling:
    """`unordered` holds the three numbers of a date such as 01/02/03; else `spans` has the year, month and day."""

    spans: dict[str, Span] = field(default_factory=dict)
    unordered: tuple[Span, ...] = ()
    month: int | None = None  # where it is a word
    afternoon: bool | None = None
    zone: int | None = None  # minutes east of UTC where it is a word, 0 where `spans` has it
    zone_name: str | None = None
    west: bool = False

    @property
    def has_date(self) -> bool:
        return bool(self.unordered) or "year" in self.spans


def spelling_of(text: str) -> Spelling | None:
    """Return None if the text is neither a date nor a time of day."""
    return _spelling(text.translate(_ZEROS)) if len(text) < 100 and re.search("[0-9]", text) else None


def is_date(text: str) -> bool:
    """Judge a text by its shape alone. Bare numbers do not count."""
    spelling = spelling_of(text)
    return spelling is not None and spelling.has_date and not text.isdigit()


@lru_cache(maxsize=4096)
def _spelling(shape: str) -> Spelling | None:
    return _spelled_with(shape, ENGLISH) or (
        _spelled_with(shape, world_words()) if _MAY_BE_FOREIGN.match(shape) else None
    )


def _spelled_with(shape: str, words: CalendarWords) -> Spelling | None:
    spelling = Spelling()
    rest = "".join(letter.lower()[0] for letter in shape)
    if half := words.half_day.search(rest):
        spelling.afternoon = not half["morning"]
        rest = _blanked(rest, half)
    patterns = (*_CLOCKS, _BARE_HOUR) if half else _CLOCKS
    if clock := next(filter(None, (pattern.search(rest) for pattern in patterns)), None):
        parts = clock.groupdict()
        spelling.spans = {part: clock.span(part) for part, text in parts.items() if text and part != "sign"}
        if parts.get("sign"):
            spelling.zone, spelling.west = 0, parts["sign"] != "+"
        rest = _blanked(rest, clock)
    numbers, month_at = [], 0
    for token in _TOKEN.finditer(rest):
        word = plain(token[0])
        if word.startswith("0"):
            numbers.append(token.span())
        elif word in ZONES and (spelling.zone is None or ZONES[word] == ZONES.get(spelling.zone_name or "")):
            spelling.zone, spelling.zone_name = ZONES[word], word
        elif word in words.months:  # the last one wins, as the Spanish "mar" is also a weekday
            spelling.month, month_at = words.months[word], token.start()
        elif word not in words.ignored:
            return None
    if not numbers:  # "-10:00" is an offset
        return spelling if clock and not spelling.month and not shape.startswith("-") else None
    if spelling.month:
        return _with_named_month(spelling, numbers, month_at)
    return _with_numbers(spelling, numbers, year_marked="年" in rest or "년" in rest)


def _with_named_month(spelling: Spelling, numbers: list[Span], month_at: int) -> Spelling | None:
    widths = tuple(stop - start for start, stop in numbers)
    if widths in ((4, 1), (4, 2)):
        spelling.spans["year"], spelling.spans["day"] = numbers
    elif widths in ((1, 2), (2, 2), (1, 4), (2, 4)) and month_at < numbers[1][0]:
        spelling.spans["day"], spelling.spans["year"] = numbers
    else:
        return None
    return spelling


def _with_numbers(spelling: Spelling, numbers: list[Span], year_marked: bool) -> Spelling | None:
    if len(numbers) == 1 and numbers[0][1] - (start := numbers[0][0]) == 8:
        numbers = [(start, start + 4), (start + 4, start + 6), (start + 6, start + 8)]
    if len(numbers) != 3:
        return None
    first, second, third = (stop - start for start, stop in numbers)
    if (first == 4 or year_marked) and max(second, third) <= 2:
        spelling.spans["year"], spelling.spans["month"], spelling.spans["day"] = numbers
    elif max(first, second) <= 2 and third in (2, 4):
        spelling.unordered = tuple(numbers)
    else:
        return None
    return spelling


def _blanked(text: str, match: re.Match[str]) -> str:
    return text[: match.start()] + " " * len(match[0]) + text[match.end() :]

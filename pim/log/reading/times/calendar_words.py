"""The names of months, weekdays and the halves of the day. Babel has those of other languages than English."""

import calendar
import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Mapping
from functools import cache
from typing import NamedTuple

# Croatian is left out, as its "listopad" is October and that of Polish and Czech is November.
LANGUAGES = "en de de_AT fr es it pt nl sv da nb fi pl cs sk sl hu ro bg el tr ru uk et lv lt ca id he ar zh ja ko"
_FILLERS = "t st nd rd th er of de del at um uhr a as la las le om h kl klo г r 年 月 日 년 월 일 feira"


class CalendarWords(NamedTuple):
    months: dict[str, int]
    ignored: set[str]  # weekdays, and words such as "at"
    half_day: re.Pattern[str]  # its group "morning" matches AM


def plain(word: str) -> str:
    """Return the word in lower case and without accents."""
    return "".join(letter for letter in unicodedata.normalize("NFD", word.lower()) if not unicodedata.combining(letter))


@cache
def world_words() -> CalendarWords:
    from babel import Locale

    months, weekdays, halves = {"mrz": 3, "maerz": 3}, set(), defaultdict(set)  # as Excel and people abbreviate März
    for locale in map(Locale.parse, LANGUAGES.split()):
        for width in ("wide", "abbreviated"):
            for context in ("format", "stand-alone"):
                months = {_last_word(name): month for month, name in locale.months[context][width].items()} | months
                weekdays |= {plain(word) for name in locale.days[context][width].values() for word in _words(name)}
            for half, name in locale.day_periods["format"][width].items():
                halves[half].add("".join(_words(name.lower())))
    return _with_abbreviations(months, weekdays, halves)


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", name)


def _last_word(name: str) -> str:
    """Catalan has "de gener". A name such as "5月" has no word that tells the month."""
    return "" if re.search(r"\d", name) else plain(_words(name)[-1])


def _with_abbreviations(
    months: Mapping[str, int], weekdays: Collection[str], halves: Mapping[str, Collection[str]]
) -> CalendarWords:
    """A month may be cut to three letters or more where that fits no other month, and a weekday to two to five."""
    fitting = defaultdict(set)
    for name, month in months.items():
        for length in range(3, len(name)):
            fitting[name[:length]].add(month)
    short = {name: min(found) for name, found in fitting.items() if len(found) == 1}
    fillers = set(plain(_FILLERS).split())
    morning, afternoon = (
        "|".join(r"\.? ?".join(word) for word in sorted(halves[half]) if word not in {*fillers, *weekdays, *months})
        for half in ("am", "pm")
    )
    half_day = re.compile(rf"(?<![^\W\d])(?:(?P<morning>{morning})|{afternoon})(?![^\W\d])\.?")
    return CalendarWords(
        short | dict(months), {day[:cut] for day in weekdays for cut in (2, 3, 4, 5, None)} | fillers, half_day
    )


ENGLISH = _with_abbreviations(
    {name.lower(): month for month, name in enumerate(calendar.month_name) if name},
    [name.lower() for name in calendar.day_name],
    {"am": ["am"], "pm": ["pm"]},
)

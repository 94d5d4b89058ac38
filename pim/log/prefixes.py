"""The beginnings that activities' names have in common, at several depths."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate
from typing import NamedTuple

from pim.log.variants import Variants

MOST_WORDS = 4
LARGEST_SHARE = 1 / 3  # of the events; a larger group comes between all the others, and the model shows no order

_WORD = r"[\W_]*+[^\W_]++[\W_]++"  # with the separator after it, so that "A_" does not catch "Approve"

Members = dict[str, list[str]]  # by prefix


class Depth(NamedTuple):
    name: str  # such as "First 2 words"
    prefixes: tuple[str, ...]  # each shared by two or more activities
    activities: int  # that are left if each prefix becomes one


def depths(variants: Variants) -> list[Depth]:
    """List the depths that make different groups: the balanced one first, then the others from coarse to fine."""
    events = dict(zip(variants.activities, variants.frequencies.tolist(), strict=True))
    choices = {"Balanced": dict(_balanced(events))} | {name: _shared(events, pattern) for name, pattern in _levels()}
    found: dict[frozenset[tuple[str, ...]], Depth] = {}
    for name, groups in choices.items():
        names = {member: group_name(prefix) for prefix, members in groups.items() for member in members}
        left = len({names.get(activity, activity) for activity in events})
        if groups and left > 1:
            found.setdefault(frozenset(map(tuple, groups.values())), Depth(name, tuple(sorted(groups)), left))
    return list(found.values())


def group_name(prefix: str) -> str:
    """Return the prefix without the separator at its end."""
    end = len(prefix)
    while end and not prefix[end - 1].isalnum():
        end -= 1
    return prefix[:end] or prefix


def _levels() -> Iterator[tuple[str, re.Pattern[str]]]:
    """In a code such as PERMIT_210, the first digit often stands for a phase."""
    for count in range(1, MOST_WORDS + 1):
        words = "First word" if count == 1 else f"First {count} words"
        yield words, re.compile(f"(?:{_WORD}){{{count}}}")
        yield f"{words} and a digit", re.compile(f"(?:{_WORD}){{{count}}}\\d")


def _shared(activities: Iterable[str], pattern: re.Pattern[str]) -> Members:
    """A prefix takes in the further words that all its members have, which makes a better name."""
    groups: Members = {}
    for activity in activities:
        if match := pattern.match(activity):
            groups.setdefault(match[0], []).append(activity)
    return {max(prefix, _common_words(own), key=len): own for prefix, own in groups.items() if len(own) > 1}


def _common_words(activities: list[str]) -> str:
    beginnings = accumulate(re.findall(_WORD, activities[0]))
    return max((words for words in beginnings if all(each.startswith(words) for each in activities)), default="")


def _balanced(events: Mapping[str, int]) -> Iterator[tuple[str, list[str]]]:
    """Yield the shortest prefixes whose groups are not too large."""
    rest, most = list(events), LARGEST_SHARE * sum(events.values())
    for _, pattern in _levels():
        for prefix, members in _shared(rest, pattern).items():
            if sum(events[member] for member in members) <= most:
                yield prefix, members
                rest = [activity for activity in rest if not activity.startswith(prefix)]

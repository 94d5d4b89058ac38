"""Ways to colour tokens: each sorts the cases into a few classes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from pim.drawing.cohorts import GROUP_COLOURS
from pim.explanation.attributes import grouped_values
from pim.explanation.cohorts.groups import FIRST, NEITHER, SECOND, Groups
from pim.log.attributes import attribute_names
from pim.log.event_log import EventLog
from pim.log.variants import positions

COLOURS = ("#1f5fbf", "#d6336c", "#0f9d6c", "#7b3fc4", "#15aabf", "#6b4423")  # clear of the detours' yellow
GREY = "#98a2b3"
LEAST_NAMED = 0.05  # the share of the cases with a value that must get a colour; an id does not reach it


class Colouring(NamedTuple):
    name: str
    classes: list[tuple[str, str]]  # a name and a colour each
    codes: np.ndarray  # the class of each case


def by_group(groups: Groups, variants: np.ndarray, cases: np.ndarray | None) -> Colouring:
    """Colour the cases by their group. Where only the variants were kept, each variant lies wholly in one group."""
    classes = list(zip(groups.names, GROUP_COLOURS, strict=True))
    if groups.of_case is None:
        return Colouring("group", classes, np.where(groups.counts[FIRST, variants], FIRST, SECOND))
    codes = groups.of_case[cases]
    if NEITHER in codes:
        classes.append(("Neither", GREY))
    return Colouring("group", classes, np.where(codes == NEITHER, len(GROUP_COLOURS), codes))


def by_attributes(log: EventLog, chosen: np.ndarray) -> Iterator[Colouring]:
    """Yield a colouring for each attribute that tells the `chosen` cases apart.

    Of an event attribute, the first value counts.
    """
    cases = log.cases
    assert cases is not None
    lengths = np.diff(cases.offsets)[chosen]
    rows, owners = positions(cases.offsets[chosen], lengths), np.repeat(np.arange(len(chosen)), lengths)
    for name in attribute_names(log):
        if name in cases.case_attributes:
            column = cases.case_attributes[name].iloc[chosen]
        else:
            column = cases.event_attributes[name].iloc[rows].groupby(owners).first().reindex(range(len(chosen)))
        if not pd.api.types.is_datetime64_any_dtype(column) and (found := _by_values(str(name), column)):
            yield found


def _by_values(name: str, column: pd.Series) -> Colouring | None:
    """Give the most frequent values a colour each, and the rest one together. Return None if that says nothing."""
    codes, values = grouped_values(column)
    counts = np.bincount(codes[codes >= 0], minlength=len(values))
    named = np.sort(np.argsort(-counts, kind="stable")[: len(COLOURS)])  # amounts stay in rising order
    if len(np.unique(codes)) < 2 or counts[named].sum() < LEAST_NAMED * counts.sum():
        return None
    classes = [(values[code], colour) for code, colour in zip(named.tolist(), COLOURS, strict=False)]
    class_of = np.full(len(values) + 1, len(named))  # the last is for a missing value
    class_of[named] = np.arange(len(named))
    rest = [word for word, occurs in (("other", len(values) > len(named)), ("none", codes.min() < 0)) if occurs]
    if rest:
        classes.append((" or ".join(rest).capitalize(), GREY))
    return Colouring(name, classes, class_of[codes])

"""Traces that the model has to fit, whatever that costs."""

from collections.abc import Collection, Iterable, Sequence
from numbers import Real

import numpy as np

from pim.base.errors import InputError
from pim.conformance.tree.net import net_of
from pim.log.variants import Variants, offsets_of
from pim.model.tokens import CHOICE, CLOSE, LOOP, PARALLEL, SILENT
from pim.refinement.objective import Traces, costs_of, traces_of

Trace = tuple[str, ...]
NO_TRACES = Variants.from_traces({})


def check_must_fit(percent: object) -> None:
    if not isinstance(percent, Real) or not 0 <= float(percent) <= 100:
        raise InputError(f"The share of cases that must fit must be a number from 0 to 100, not {percent!r}.")


def most_frequent_traces(variants: Variants, percent: float) -> list[Trace]:
    """Return the fewest variants, from the most frequent down, that together hold this share of the cases."""
    check_must_fit(percent)
    cases_before = np.cumsum(variants.counts) - variants.counts
    needed = np.count_nonzero(cases_before < round(percent * variants.case_count / 100, 6))
    return [variants.trace(variant) for variant in range(needed)]


def as_log(traces: Collection[Trace], variants: Variants) -> Variants:
    required = Variants.from_traces(dict.fromkeys(map(tuple, traces), 1))
    if unknown := sorted(set(required.activities).difference(variants.activities)):
        raise InputError(f"A case that must fit has the activity {unknown[0]!r}, which the log lacks.")
    return required


def coded_as(required: Variants, activities: Sequence[str]) -> Variants:
    """Keep only the events of these activities, and code each activity by its place among them."""
    code = {name: index for index, name in enumerate(activities)}
    part = required.project(np.array([name in code for name in required.activities], np.bool_))
    codes = np.array([code[name] for name in part.activities], np.int32)
    return Variants(tuple(activities), codes[part.events], part.offsets, part.counts)


def telling_first(required: Variants) -> Variants:
    """Put first the shortest trace with each directly-follows pair, as a tree that fails mostly fails these."""
    by_length = required.take(np.argsort(required.lengths, kind="stable"))
    size, variant = len(required.activities) + 1, by_length.variant_of_events()
    previous = np.where(np.diff(variant, prepend=-1), -1, np.roll(by_length.events, 1))
    telling = np.zeros(len(required), np.bool_)
    telling[variant[np.unique((previous + 1) * size + by_length.events, return_index=True)[1]]] = True
    return by_length.take(np.argsort(~telling, kind="stable"))


def misfits(tokens: np.ndarray, required: Variants) -> np.ndarray:
    """Return the numbers of the required traces that do not fit. They have to be coded as the tokens are."""
    if not len(required):
        return np.arange(0)
    return np.flatnonzero(costs_of(net_of(tokens, len(required.activities)), traces_of(required))[0])


def joined(first: Traces, second: Traces) -> Traces:
    offsets = offsets_of(np.concatenate((np.diff(first.offsets), np.diff(second.offsets))))
    return Traces(np.concatenate((first.events, second.events)), offsets, np.concatenate((first.counts, second.counts)))


def admit(tokens: np.ndarray, activities: Iterable[int]) -> np.ndarray:
    """Let the activities that the tree lacks occur anywhere and often, so that they keep no trace from fitting."""
    lacking = [activity for activity in activities if activity not in tokens]
    branches = [token for activity in lacking for token in (CHOICE, LOOP, activity, SILENT, CLOSE, SILENT, CLOSE)]
    return np.array([PARALLEL, *tokens, *branches, CLOSE], np.int32) if lacking else tokens

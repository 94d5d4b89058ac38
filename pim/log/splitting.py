"""Splitting an activity into parts by where it occurs, such as "Payment (after Send Fine)".

A part is an activity of its own, so trees keep unique labels. Its label alone says what it is a part of, also in an
exported model or log.
"""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from pim.log.event_log import EventLog
from pim.log.variants import Variants, group_traces

# This looks like a space and a bracket. The space is one that no keyboard has, so a user's own name is never a part.
PLACE_MARK = "\N{FOUR-PER-EM SPACE}("
LEAST_SHARE = 0.02  # of the cases; a rarer place gets no part of its own


def name_and_place(label: str) -> tuple[str, str]:
    """Return "Payment" and "after Send Fine" for such a part. Any other activity keeps its name and has no place."""
    name, mark, place = label.partition(PLACE_MARK)
    return (name, place[:-1]) if mark and place.endswith(")") else (label, "")


def original_activity(label: str) -> str:
    return name_and_place(label)[0]


def split_activities(log: EventLog, activities: Collection[str]) -> EventLog:
    variants, renumbered = split_variants(log.variants, activities)
    cases = log.cases and replace(log.cases, variant=renumbered[log.cases.variant])
    return replace(log, variants=variants, cases=cases)


def split_variants(variants: Variants, activities: Collection[str]) -> tuple[Variants, np.ndarray]:
    """Replace each of the activities by its parts, if it has several. Also returns the new number of each variant."""
    codes = {name: code for code, name in enumerate(variants.activities)}
    events, is_other = variants.events.copy(), ~np.isin(variants.activities, list(activities))[variants.events]
    for name in set(activities) & codes.keys():
        own = np.flatnonzero(variants.events == codes[name])
        places, part_of_event = np.unique(_places(variants, own, is_other), return_inverse=True)
        if len(places) > 1 and not name_and_place(name)[1]:
            labels = [f"{name}{PLACE_MARK}{_place_name(variants, place)})" for place in places.tolist()]
            events[own] = np.array([codes.setdefault(label, len(codes)) for label in labels])[part_of_event]
    return group_traces(list(codes), events, variants.offsets, variants.counts)


def _places(variants: Variants, own: np.ndarray, is_other: np.ndarray) -> np.ndarray:
    """Return for each of the `own` events the activity that it is named after, or -1 if there is none.

    That is the last earlier one among those that such events often follow. A rare place thus joins the one before it.
    """
    variant = variants.variant_of_events()[own]

    def last_earlier(among: np.ndarray) -> np.ndarray:
        last = np.maximum.accumulate(np.where(among, np.arange(len(among)), -1))[own]
        return np.where(last >= variants.offsets[variant], variants.events[last], -1)

    size = len(variants.activities) + 1
    in_variant, place = np.divmod(np.unique(variant * size + last_earlier(is_other) + 1), size)
    cases = np.bincount(place, variants.counts[in_variant], size)[1:]
    return last_earlier((cases >= LEAST_SHARE * variants.case_count)[variants.events])


def _place_name(variants: Variants, place: int) -> str:
    return "early on" if place < 0 else f"after {original_activity(variants.activities[place])}"

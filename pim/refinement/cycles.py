"""Activities that have no true place, because they close a cycle of majority orders.

If most cases have a before b, b before c, and c before a, then every sequence of the three is false. A model with all
three needs a parallel block, which hides the order of everything inside it.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pim.base.wording import listed, quoted
from pim.conformance.statements.claims import BEFORE
from pim.conformance.statements.evidence import Evidence
from pim.discovery.reachability import reachable
from pim.log.variants import Variants


class MajorityOrder(NamedTuple):
    """`earlier` begins before `later` in `cases` of the `concerned` cases, which are those that have both."""

    earlier: str
    later: str
    cases: int
    concerned: int


@dataclass(frozen=True)
class Cycle:
    """Majority orders that lead from an activity back to it."""

    orders: tuple[MajorityOrder, ...]

    @property
    def explanation(self) -> str:
        """Say why the first activity of the cycle is not in the model, with the counts."""
        orders = [
            f"{quoted(earlier)} comes before {quoted(later)} in {cases:,} of {concerned:,}"
            for earlier, later, cases, concerned in self.orders
        ]
        return (
            f"It has no true place in the model. Counting the cases that have both activities, {listed(orders)}. "
            "These orders form a circle, so most cases would contradict any sequence of these activities."
        )


def cycle_closers(variants: Variants, spare_events: float) -> dict[str, Cycle]:
    """Find a few activities without which the majority orders have no cycle, each with a cycle that it closes.

    Together they have at most `spare_events` events. If that is too few, some cycles remain.
    """
    evidence, events = Evidence(variants, variants.activities), variants.frequencies
    leads = (evidence.contradicted.T & BEFORE > 0) * (evidence.first - evidence.first.T)
    kept, chosen = np.ones(len(events), np.bool_), []
    while True:
        affordable = events <= spare_events - events[~kept].sum()
        affordable[events.argmax()] = False  # or the model at top k 1 would be empty
        cycles = _short_cycles(leads * np.outer(kept, kept) > 0, affordable)
        if not cycles.any():
            break
        chosen.append(int((cycles / np.sqrt(events)).argmax()))
        kept[chosen[-1]] = False
    found = {}
    for activity in sorted(chosen, key=lambda activity: -events[activity]):
        kept[activity] = True  # it stays if those chosen after it have broken all its cycles
        if way := _strongest_cycle(leads * np.outer(kept, kept), activity):
            kept[activity] = False
            found[variants.activities[activity]] = Cycle(tuple(_order(variants, evidence, *at) for at in pairwise(way)))
    return found


def _short_cycles(edges: np.ndarray, among: np.ndarray) -> np.ndarray:
    """Count for each of these activities its cycles of the shortest length that any of them has."""
    paths = reachable(edges)
    if not (among & (edges & paths.T).any(axis=1)).any():
        return np.zeros(len(edges))
    walks = steps = edges.astype(float)
    while not walks.diagonal()[among].any():
        walks = walks @ steps
    return walks.diagonal() * among


def _strongest_cycle(leads: np.ndarray, activity: int) -> list[int]:
    """Return the shortest cycle through the activity, or none. Among equals, its narrowest majority is the widest."""
    ways, narrowest = {activity: [activity]}, np.where(np.arange(len(leads)) == activity, np.inf, 0)
    for _ in range(len(leads)):
        onward = np.minimum(narrowest[:, None], leads)
        narrowest, source = onward.max(axis=0), onward.argmax(axis=0)
        ways = {end: [*ways[source[end]], end] for end in np.flatnonzero(narrowest).tolist()}
        if activity in ways or not ways:
            break
    return ways.get(activity, [])


def _order(variants: Variants, evidence: Evidence, earlier: int, later: int) -> MajorityOrder:
    cases, against = int(evidence.first[earlier, later]), int(evidence.first[later, earlier])
    return MajorityOrder(variants.activities[earlier], variants.activities[later], cases, cases + against)

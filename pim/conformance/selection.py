"""Which detours a picture shows, the yellow paths that they take, and how much that leaves undrawn.

Detours are shown whole or not at all, so every yellow box lies on a drawn way from the model and back to it.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pim.base.wording import short
from pim.conformance.detours import Detour, Detours, Fold
from pim.conformance.overlay import FROM_NODE, OCCURRENCES, TO_NODE, path_id
from pim.conformance.result import Conformance

DEFAULT_PATHS = 10
LOOK_AHEAD = 25  # The search for a detour with few enough paths passes over at most this many others.
UNFOLDED_PATHS = 16  # further runs of an open fold are drawn while they stay within this many paths


class ShownPath(NamedTuple):
    """A yellow line. Its counts are those of all cases that take it, in whatever detour."""

    id: str
    source_id: str
    target_id: str
    cases: int
    occurrences: int
    detours: list[Detour]  # the shown ones that take it, in their order


@dataclass(frozen=True)
class Selection:
    detours: list[Detour] = field(default_factory=list)
    paths: list[ShownPath] = field(default_factory=list)
    folds: dict[str, Fold] = field(default_factory=dict)  # the closed ones
    boxes: dict[str, str] = field(default_factory=dict)  # the labels of those, and of the outside activities, by id
    # By node: how often cases arrive, and leave, on paths that are not drawn.
    undrawn_in: Counter[str] = field(default_factory=Counter)
    undrawn_out: Counter[str] = field(default_factory=Counter)


def select_detours(
    result: Conformance, paths: int | None = DEFAULT_PATHS, chosen: str | None = None, unfolded: str | None = None
) -> Selection:
    """Return the most frequent detours that together take at most `paths` yellow paths (None for all).

    The detour or the yellow path with the id `chosen` comes on top of those. The fold `unfolded` gives way to its
    most frequent runs.
    """
    detours = result.detours
    shown = most_frequent(detours, paths)
    if (extra := detours.get(chosen)) and extra not in shown:
        shown.append(extra)
    selection = selection_of(result, shown, unfolded)
    is_drawn = chosen is None or any(path.id == chosen for path in selection.paths)
    if not is_drawn and (path := next((path for path in result.deviations if path.id == chosen), None)):
        return selection_of(result, [*shown, detours.most_frequent_on(path.source_id, path.target_id)], unfolded)
    return selection


def selection_of(result: Conformance, shown: list[Detour], unfolded: str | None = None) -> Selection:
    """Return the selection that shows exactly these detours."""
    detours = result.detours
    takers: dict[tuple[str, str], list[Detour]] = {}
    for detour in shown:
        for ends in ends_of(detours, detour, unfolded):
            takers.setdefault(ends, []).append(detour)
    folds = {end: detours.folds[end] for ends in takers for end in ends if end in detours.folds}
    lines = [ShownPath(path_id(*ends), *ends, *detours.path_counts(*ends), own) for ends, own in takers.items()]
    labels = result.outside | {fold.id: _label(detours, fold) for fold in folds.values()}
    boxes = {target: labels[target] for _, target in takers if target in labels}
    return Selection(shown, lines, folds, boxes, *_undrawn(result, takers, folds))


def most_frequent(detours: Detours, paths: int | None) -> list[Detour]:
    """Return the most frequent detours that fit within this many paths. If none is short enough, return the first."""
    if paths is None:
        return list(detours)
    shown: list[Detour] = []
    taken: set[str] = set()
    for detour in detours:
        if len(taken) >= paths or detour.rank - len(shown) > LOOK_AHEAD:
            break
        if len(needed := taken | {step.id for step in detour.steps}) <= paths:
            shown.append(detour)
            taken = needed
    return [detours[0]] if paths > 0 and len(detours) and not shown else shown


def ends_of(detours: Detours, detour: Detour, unfolded: str | None = None) -> list[tuple[str, str]]:
    """Return the source and target of each yellow path that draws the detour."""
    ends = []
    for source, target, _ in detour.steps:
        if target == unfolded:
            ends += unfolded_ends(detours, detours.folds[target])
        elif source != unfolded:
            ends.append((source, target))
    return list(dict.fromkeys(ends))


def unfolded_ends(detours: Detours, fold: Fold) -> list[tuple[str, str]]:
    """Return the source and target of each yellow path that draws the most frequent runs of an open fold."""
    ends: dict[tuple[str, str], None] = {}
    for run in detours.runs_of(fold):
        needed = ends | dict.fromkeys(zip((fold.source_id, *run), (*run, fold.target_id), strict=True))
        if ends and len(needed) > UNFOLDED_PATHS:
            break
        ends = needed
    return list(ends)


def _label(detours: Detours, fold: Fold) -> str:
    first, *others = detours.activities_in(fold)
    return f"{short(first, 32)} and {len(others):,} more"


def _undrawn(
    result: Conformance, drawn: Iterable[tuple[str, str]], folds: dict[str, Fold]
) -> tuple[Counter[str], Counter[str]]:
    overlay = result.overlay
    left = overlay.path_counts[:, OCCURRENCES] - result.detours.occurrences_within(folds.values())
    left[[overlay.path_between(*ends) for ends in drawn if folds.keys().isdisjoint(ends)]] = 0

    def by_node(end: int) -> Counter[str]:
        totals = np.bincount(overlay.path_ends[:, end], left).tolist()
        return Counter({overlay.node_ids[node]: int(total) for node, total in enumerate(totals) if total})

    return by_node(TO_NODE), by_node(FROM_NODE)

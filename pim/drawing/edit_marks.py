"""Marks and legends for the edits of a model: locked blocks, accepted deviations, and the preview of an edit."""

from collections.abc import Mapping

from pim.conformance.selection import Selection
from pim.drawing.layers import ADDED, REMOVED, Layer
from pim.drawing.marks import LegendEntry, Mark
from pim.drawing.svg import BLUE
from pim.editing.edits import Edit
from pim.editing.steering import Steering
from pim.model.diagram import Model
from pim.model.graph import activity_id, tree_graph
from pim.model.tree import ProcessTree

LOCKED, ACCEPTED = "#2b7bf5", "#8793a6"


def edit_marks(model: Model, selection: Selection, steering: Steering, others: Mapping[str, Mark]) -> Layer:
    """Return the marks of locks and accepted deviations, added to `others`. If there are others, their colours win."""
    marks, legend = dict(others), []
    if steering.has_edits and isinstance(model, ProcessTree):
        locked = (node for lock in steering.locks for node in _nodes(model, lock.block.activities))
        marks = marks or dict.fromkeys(locked, Mark(None, LOCKED, "locked", "Locked: the sliders leave it alone"))
        if marks and not others:
            legend.append(LegendEntry("Edited or locked by hand", LOCKED))
        else:
            legend.append(LegendEntry("The model was edited by hand", BLUE, "line"))
    if accepted := _accepted(selection, steering):
        marks |= {part: mark._replace(text=marks.get(part, mark).text) for part, mark in accepted.items()}
        legend.append(LegendEntry("Accepted deviation", ACCEPTED, "dashes"))
    return marks, legend


def previewed(edit: Edit) -> Layer:
    marks = {node: Mark(None, ADDED, "previewed") for each in edit.edited for node in _nodes(edit.tree, each)}
    legend = [LegendEntry("Would change", ADDED)] if marks else []
    if gone := edit.lifted - edit.tree.activities:
        marks |= dict.fromkeys(map(activity_id, gone), Mark(None, REMOVED, "removed"))
        legend.append(LegendEntry("Would be taken out", REMOVED))
    return marks, legend


def _nodes(tree: ProcessTree, activities: frozenset[str]) -> list[str]:
    """Return the tasks of a part, and the gateways that have no other tasks between them."""
    gateways = (node for node, block in tree_graph(tree).blocks.items() if block.tree.activities <= activities)
    return [*map(activity_id, activities & tree.activities), *gateways]


def _accepted(selection: Selection, steering: Steering) -> dict[str, Mark]:
    """Mark the accepted deviations. A path or a box stays yellow while a detour that is not accepted takes it too."""
    marks: dict[str, Mark] = {}
    yellow: set[str] = set()
    for path in selection.paths if steering.accepted else ():
        parts = [path.id, *(end for end in (path.source_id, path.target_id) if end in selection.boxes)]
        acceptances = [steering.acceptance(detour.id) for detour in path.detours]
        if (first := acceptances[0]) and all(acceptances):
            note = f"Accepted: {first.note}" if first.note else "Accepted"
            marks |= dict.fromkeys(parts, Mark(None, ACCEPTED, "accepted", note))
        else:
            yellow.update(parts)
    return {part: mark for part, mark in marks.items() if part not in yellow}

"""What the Explore page draws, which is also what its downloads hold."""

from dataclasses import replace

from pim.conformance.result import Conformance
from pim.drawing import edit_marks
from pim.drawing.links import links_of
from pim.export.subject import Subject
from pim.model.tree import ProcessTree
from pim.session import rules
from pim.session.inspection import Inspection
from pim.session.picture_room import explore_row_width
from pim.session.scene import Scene
from pim.session.view import View
from pim.session.workspace import Workspace


def subject_of(workspace: Workspace, scene: Scene, inspection: Inspection | None) -> Subject | None:
    view, chosen = workspace.view, workspace.choices
    if inspection is None:
        return _drawn(workspace, view, scene.tree, scene.sample, scene.sample) if scene.tree else None
    if preview := workspace.preview:
        marks, legend = edit_marks.previewed(preview.edit)
        subject = _drawn(workspace, preview.view, preview.edit.tree, preview.whole, preview.shown)
        return replace(subject, log=preview.log, marks=marks, legend_entries=legend)
    return replace(
        _drawn(workspace, view, inspection.model.tree, inspection.whole, inspection.conformance),
        marks=inspection.marks,
        legend_entries=inspection.legend,
        chosen=chosen.selected if view.overlay else None,
        unfolded=chosen.unfolded,
    )


def _drawn(
    workspace: Workspace, view: View, tree: ProcessTree, whole: Conformance | None, shown: Conformance | None
) -> Subject:
    chosen, links = workspace.choices, links_of(whole)  # The layout goes by all cases, so narrowing moves nothing.
    row_width = explore_row_width(tree, links, chosen.window, view.present, chosen.needs_panel)
    paths = view.paths if view.overlay else 0
    return Subject(
        tree,
        shown,
        workspace.log,
        view.facts,
        paths,
        row_width,
        links=links,
        steering=view.steering,
        arcs=rules.arcs(workspace),
        rules=rules.checks(workspace),
        title=view.title,
        shares=view.shares,
    )

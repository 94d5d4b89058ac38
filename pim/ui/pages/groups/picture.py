"""The picture of the Groups page, which shows both groups on one model."""

from pim.drawing.cohorts import extent_of
from pim.drawing.links import links_of
from pim.explanation.cohorts.comparison import Comparison
from pim.export.cohorts import GroupsSubject
from pim.session.picture_room import row_width_beside_panel
from pim.session.workspace import Workspace
from pim.ui.widgets import viewer
from pim.ui.widgets.visitor import choose


def subject_of(workspace: Workspace, comparison: Comparison) -> GroupsSubject:
    """Return what is on screen, which is also what a download holds."""
    chosen, result = workspace.choices, comparison.result
    aspect = comparison.waits if chosen.aspect == "waits" and comparison.times else comparison.shares
    row_width = row_width_beside_panel(result.tree, links_of(result), chosen.window, 1)
    return GroupsSubject(comparison, aspect, workspace.view.facts, aspect.about(chosen.difference), row_width)


def show(subject: GroupsSubject) -> None:
    comparison = subject.comparison

    def open_difference(part: str | None) -> None:
        choose(difference=part, aspect="waits" if subject.aspect.of_waits else "shares")

    viewer.show(
        subject.picture,
        key="groups_picture",
        height="100%",
        subject=str(hash(comparison.result.model)),
        highlight=extent_of(comparison, subject.chosen) if subject.chosen else (),
        on_click=open_difference,
    )

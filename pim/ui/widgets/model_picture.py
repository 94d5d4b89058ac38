"""The model with some of the log's cases on it."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from pim.conformance.result import Conformance, MoveKind
from pim.conformance.selection import Selection, select_detours
from pim.drawing import edit_marks
from pim.drawing.links import links_of
from pim.drawing.marks import Arc, Mark
from pim.drawing.picture import draw
from pim.model.tree import ProcessTree
from pim.session import results
from pim.session.picture_room import row_width_beside_panel
from pim.ui.widgets import viewer
from pim.ui.widgets.editing import offers
from pim.ui.widgets.visitor import choices, current

SKIPPED = Mark("skipped", "#8793a6", "skipped")
HEIGHT_SHARE = 0.6  # of the Explore page's picture


def show(
    result: Conformance,
    selection: Selection,
    key: str,
    highlight: Sequence[str] = (),
    on_click: Callable[[str | None], None] | None = None,
    skipped: Iterable[str] = (),
    marks: Mapping[str, Mark] | None = None,
    focus: Sequence[str] = (),
    arcs: Sequence[Arc] = (),
    height: int | str = "100%",
) -> None:
    """`result` holds some of the cases. All cases decide the layout, so that the model stays put.

    The tasks named in `skipped` are lit too, and look like the model moves of a strip.
    """
    workspace = current()
    whole = results.conformance(workspace.logs.whole.variants, result.model, workspace.view.approximate)
    if preview := None if workspace.view.own_model else workspace.preview:
        marks, _ = edit_marks.previewed(preview.edit)
        whole, result = preview.whole, preview.shown
        selection, highlight, on_click, skipped, focus = select_detours(result), (), None, (), list(marks)
    model, links, skipped = result.model, links_of(whole), set(skipped)
    passed_over = {move.node_id for move in result.moves(0) if move.kind is MoveKind.MODEL}
    tasks = sorted(result.graph.nodes, key=lambda node: node.id in passed_over)  # of namesakes, the last one counts
    lit = dict.fromkeys({node.label: node.id for node in tasks if node.label in skipped}.values(), SKIPPED)
    marks = {**(marks or {}), **lit}
    is_tree = isinstance(model, ProcessTree)
    row_width = row_width_beside_panel(result.tree, links, choices().window, HEIGHT_SHARE) if is_tree else None
    viewer.show(
        draw(model, result, paths=selection, row_width=row_width, links=links, legend=False, marks=marks, arcs=arcs),
        key=key,
        height=height,
        subject=str(hash(model)),
        highlight=[*highlight, *lit],
        focus=focus,
        on_click=on_click,
        status=offers.preview_status() if preview else "",
    )

"""The model with some of the log's cases on it."""

from collections.abc import Callable, Iterable, Sequence

from pim.conformance.result import Conformance
from pim.conformance.selection import Selection
from pim.drawing.links import links_of
from pim.drawing.marks import Mark
from pim.drawing.picture import draw
from pim.model.graph import activity_id
from pim.session.picture_room import row_width_beside_panel
from pim.ui.widgets import viewer
from pim.ui.widgets.visitor import choices

SKIPPED = Mark("skipped", "#8793a6", "skipped")
HEIGHT_SHARE = 0.6  # of the Explore page's picture


def show(
    whole: Conformance,
    result: Conformance,
    selection: Selection,
    key: str,
    highlight: Sequence[str] = (),
    on_click: Callable[[str | None], None] | None = None,
    skipped: Iterable[str] = (),
) -> None:
    """`result` holds some of the cases of `whole`, which decides the layout, so that the model stays put.

    The tasks named in `skipped` are lit too, and look like the model moves of a strip.
    """
    marks, links = {activity_id(name): SKIPPED for name in sorted(skipped)}, links_of(whole)
    row_width = row_width_beside_panel(result.tree, links, choices().window, HEIGHT_SHARE)
    viewer.show(
        draw(result.tree, result, paths=selection, row_width=row_width, links=links, legend=False, marks=marks),
        key=key,
        height="100%",
        subject=str(hash(result.tree)),
        highlight=[*highlight, *marks],
        on_click=on_click,
    )

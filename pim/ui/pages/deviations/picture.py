"""The model with some of the log's cases on it."""

from collections.abc import Callable, Iterable, Sequence

from pim.conformance.result import Conformance
from pim.drawing.block_layout import fit_row_width
from pim.drawing.marks import Mark
from pim.drawing.picture import draw
from pim.model.graph import activity_id
from pim.ui.widgets import viewer

SKIPPED = Mark("skipped", "#8793a6", "skipped")
SMALLEST_LABEL = 8  # pixels: what matters is highlighted, so seeing the whole model is worth smaller text
ROOM = (1250, 640)  # the frames in a window of 1440 by 900, enlarged by as much as the text may shrink


def show(
    result: Conformance,
    key: str,
    paths: int,
    highlight: Sequence[str] = (),
    on_click: Callable[[str | None], None] | None = None,
    skipped: Iterable[str] = (),
) -> None:
    """The tasks named in `skipped` are lit too, and look like the model moves of a strip."""
    marks = {activity_id(name): SKIPPED for name in sorted(skipped)}
    viewer.show(
        draw(result.tree, result, paths=paths, row_width=fit_row_width(result.tree, *ROOM), legend=False, marks=marks),
        key=key,
        height="100%",
        subject=str(hash(result.tree)),
        highlight=[*highlight, *marks],
        on_click=on_click,
        smallest_label=SMALLEST_LABEL,
    )

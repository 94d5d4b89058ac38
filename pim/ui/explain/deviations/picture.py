"""The model with some of the log's cases on it."""

from collections.abc import Callable, Sequence

from pim.conformance.result import Conformance
from pim.drawing.block_layout import fit_row_width
from pim.drawing.picture import draw
from pim.ui import viewer

VIEWPORT = (980, 380)  # in a window of 1440 by 900


def show(
    result: Conformance,
    key: str,
    paths: int,
    highlight: Sequence[str] = (),
    status: str = "",
    on_click: Callable[[str | None], None] | None = None,
) -> None:
    svg = draw(result.tree, result, paths=paths, row_width=fit_row_width(result.tree, *VIEWPORT), legend=False)
    subject = str(hash(result.tree))
    viewer.show(svg, key=key, height="100%", subject=subject, highlight=highlight, status=status, on_click=on_click)

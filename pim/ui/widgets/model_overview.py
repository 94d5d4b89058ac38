"""A whole model in a small frame, where its shape matters more than its labels."""

import math

import streamlit as st

from pim.drawing.block_layout import FRAME, block_layout
from pim.drawing.picture import draw, draw_graph
from pim.evaluation.measures import Model
from pim.model.tree import ProcessTree
from pim.session.store import STORE
from pim.ui.widgets import viewer

LARGEST = 800  # nodes
WORTH_WRAPPING = 1.15


def model_overview(model: Model, *, key: str, width: int, height: int, subject: str | None = None) -> None:
    """`width` is what the frame has on a usual screen. With no `subject`, each new model resets the zoom."""
    if (model.size if isinstance(model, ProcessTree) else len(model.nodes)) > LARGEST:
        st.info(f"Models of more than {LARGEST} nodes are not drawn here.")
        return
    if isinstance(model, ProcessTree):
        svg = STORE.get(
            ("overview", model, width, height),
            lambda _: draw(model, row_width=_row_width(model, width, height), legend=False),
        )
    else:
        svg = STORE.get(("overview", model), lambda _: draw_graph(model, legend=False))
    viewer.show(svg, key=key, height=height, subject=subject or str(hash(svg)), smallest_label=0)


def _row_width(tree: ProcessTree, width: int, height: int) -> float:
    """The row width at which all of the tree is largest."""

    def scale(row_width: float) -> float:
        layout = block_layout(tree, row_width)
        return min(width / (layout.width + FRAME[0]), height / (layout.height + FRAME[0]), 1)

    one_row = block_layout(tree, math.inf).width
    wrapped = max((one_row * share for share in (0.65, 0.55, 0.45, 0.37, 0.3, 0.23, 0.17)), key=scale)
    return wrapped if scale(wrapped) > WORTH_WRAPPING * scale(math.inf) else math.inf

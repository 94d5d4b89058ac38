"""A model without counts, in a frame that grows to hold it at a readable size."""

import streamlit as st

from pim.drawing.block_layout import fit_row_width
from pim.drawing.picture import draw, draw_graph
from pim.model.diagram import Model
from pim.model.tree import ProcessTree
from pim.session.picture_room import Size, frame_height
from pim.session.store import STORE
from pim.ui.widgets import viewer
from pim.ui.widgets.visitor import choices

LARGEST = 800  # nodes


def model_overview(model: Model, *, key: str, room: Size, subject: str | None = None, whole: bool = False) -> None:
    """Show a model alone. A `whole` one shrinks into the `room`. With no `subject`, a new model resets the zoom."""
    if model.size > LARGEST:
        st.info(f"Models of more than {LARGEST} nodes are not drawn here.")
        return
    if isinstance(model, ProcessTree):
        row_width = None if whole else fit_row_width(model, *room)
        svg = STORE.get(("overview", model, row_width), lambda _: draw(model, row_width=row_width, legend=False))
    else:
        svg = STORE.get(("overview", model), lambda _: draw_graph(model.visible, legend=False))
    height = room.height if whole else frame_height(svg, room.height, choices().window)
    viewer.show(svg, key=key, height=height, subject=subject or str(hash(svg)), smallest_label=0 if whole else None)

"""The progress of a comparison, and its pictures."""

from collections.abc import Sequence

import streamlit as st

from pim.base.wording import listed
from pim.evaluation.comparison import Origin, Row
from pim.model.diagram import Model
from pim.session.comparing import comparison_of
from pim.session.picture_room import Size, column_width
from pim.session.workspace import Workspace
from pim.ui.pages.compare.table import download
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.model_overview import model_overview
from pim.ui.widgets.progress import watch

COLUMNS = {"One per row": 1, "Side by side": 2}  # the first is to read a model, the second to compare shapes
PICTURE_HEIGHT = 340


def rows_of(workspace: Workspace, origins: tuple[Origin, ...]) -> tuple[list[Row], bool]:
    """Draw the progress bar. Returns the rows so far, one for each origin, and whether more is to come."""
    comparison, job = comparison_of(workspace, origins)
    running = not (job.cancelled or job.wait(0.05))
    rows = comparison.snapshot()
    with st.container(key="comparison_status", horizontal=True, vertical_alignment="center"):
        if running:
            watch(job, lambda: literal(comparison.activity), lambda: comparison.snapshot() != rows)
        elif job.cancelled:
            st.caption("The comparison was cancelled.", width="content")
            st.button("Continue", icon=":material/play_arrow:", on_click=workspace.jobs.drop, args=["comparison"])
        elif rows:
            job.result()
            st.caption(
                "Every model is aligned with the whole log and measured alike. The best value of each measure is bold."
            )
            download(rows, f"{workspace.view.log_stem}-comparison.csv")
    return rows, running


def pictures(workspace: Workspace, rows: Sequence[Row]) -> None:
    """Miners that found the same model share a picture."""
    finders: dict[Model, list[str]] = {}
    for row in rows:
        if row.model is not None:
            finders.setdefault(row.model, []).append(f"**{literal(row.origin.title)}**")
    if not finders:
        return
    layout = st.segmented_control(
        "Pictures", COLUMNS, default="One per row", required=True, label_visibility="collapsed", key="picture_layout"
    )
    across = COLUMNS[str(layout)]
    room = Size(column_width(workspace.choices.window, across), PICTURE_HEIGHT)
    for index, (model, names) in enumerate(finders.items()):
        if index % across == 0:
            columns = st.columns(across)
        with columns[index % across].container(gap="xxsmall"):
            st.markdown(f"{listed(names)} (the same model)" if len(names) > 1 else names[0])
            model_overview(model, key=f"compared_{index}", room=room, whole=across > 1)

"""Running a comparison in the background, and showing its pictures."""

import threading
from collections.abc import Sequence

import streamlit as st

from pim.log.wording import listed
from pim.progress import Progress
from pim.tuning.comparison import Comparison, Entrant, Row
from pim.tuning.measures import Model
from pim.ui.cache import Cache
from pim.ui.compare.overview import overview
from pim.ui.compare.table import download
from pim.ui.compare.watching import watch
from pim.ui.text import literal
from pim.ui.workspace import Workspace

LAYOUTS = {"Side by side": (2, 690, 340), "One per row": (1, 1390, 420)}  # columns, and a picture's width and height
WAITING_TICK = 0.2

_rows: Cache[dict[Entrant, Row]] = Cache(8)  # by log, for all visitors
_turns = threading.Semaphore(2)  # each comparison can hold a process with pm4py in memory


def rows_of(workspace: Workspace, entrants: tuple[Entrant, ...]) -> tuple[list[Row], bool]:
    """The rows so far, one for each entrant, and whether more is to come. Draws the progress bar."""
    variants, job = workspace.log.variants, workspace.jobs.get("comparison")
    comparison = job.key if job else None
    if not (isinstance(comparison, Comparison) and comparison.variants is variants and comparison.entrants == entrants):
        comparison = Comparison(variants, entrants, _rows.get(variants.fingerprint, dict))
    job = workspace.jobs.run("comparison", comparison, lambda progress: _run_in_turn(comparison, progress))
    running = not (job.cancelled or job.wait(0.05))
    rows = comparison.snapshot()
    with st.container(key="comparison_status", horizontal=True, vertical_alignment="center"):
        if running:
            watch(job, lambda: literal(comparison.activity), lambda: comparison.snapshot() != rows, job.cancel)
        elif job.cancelled:
            st.caption("The comparison was cancelled.", width="content")
            st.button("Continue", icon=":material/play_arrow:", on_click=workspace.jobs.drop, args=["comparison"])
        elif rows:
            job.result()
            st.caption(
                "Every model is aligned with the whole log and measured alike. The best value of each measure is bold."
            )
            download(rows, f"{workspace.source.stem}-comparison.csv")
    return rows, running


def _run_in_turn(comparison: Comparison, progress: Progress) -> None:
    while not _turns.acquire(timeout=WAITING_TICK):
        comparison.activity = "Waiting for other visitors' comparisons"
        progress(0)
    try:
        comparison.run(progress)
    finally:
        _turns.release()


def pictures(rows: Sequence[Row]) -> None:
    """Miners that found the same model share a picture."""
    finders: dict[Model, list[str]] = {}
    for row in rows:
        if row.model is not None:
            finders.setdefault(row.model, []).append(f"**{literal(row.entrant.title)}**")
    if not finders:
        return
    layout = st.segmented_control(
        "Pictures", LAYOUTS, default="Side by side", required=True, label_visibility="collapsed", key="picture_layout"
    )
    across, width, height = LAYOUTS[str(layout)]
    for index, (model, names) in enumerate(finders.items()):
        if index % across == 0:
            columns = st.columns(across)
        with columns[index % across].container(gap="xxsmall"):
            st.markdown(listed(names) + " (the same model)" * (len(names) > 1))
            overview(model, key=f"compared_{index}", width=width, height=height)

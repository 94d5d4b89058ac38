"""The parts of the Trade-off page."""

from html import escape

import streamlit as st

from pim.base.wording import counted
from pim.evaluation.front import knee
from pim.evaluation.sweep import Point
from pim.explanation.measures import MEANINGS, measure_texts
from pim.session.picture_room import Size, column_width
from pim.session.sweeping import SweepState
from pim.session.workspace import Workspace
from pim.ui.pages.trade_off import chart
from pim.ui.widgets.model_overview import model_overview
from pim.ui.widgets.progress import watch

PICTURE_HEIGHT = 0.41  # of the window: what the chart leaves


def axes() -> tuple[str, str]:
    """Let the visitor choose the measures to plot: one of quality, and one of complexity."""

    def choose(label: str, names: dict[str, str]) -> str:
        chosen = st.segmented_control(
            label,
            names,
            default=next(iter(names)),
            format_func=names.__getitem__,
            required=True,
            key=label.lower(),
            label_visibility="collapsed",
            persist_state="session",
        )
        return str(chosen)

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        quality = choose("Quality", chart.QUALITIES)
        st.text("against")
        return quality, choose("Complexity", chart.COMPLEXITIES)


def plot(workspace: Workspace, state: SweepState, current: Point, quality: str, complexity: str) -> None:
    suggested = knee(state.points) if state.complete else None
    chart.show(state.points, current, suggested, (quality, complexity), workspace.set_sliders)


def summary(workspace: Workspace, current: Point) -> None:
    values = measure_texts(current.tree, current.accuracy)
    cells = "".join(
        f'<div title="{escape(MEANINGS[name])}" data-measure="{name}"><dt>{name}</dt><dd>{escape(value)}</dd></div>'
        for name, value in values.items()
    )
    activities = len(workspace.logs.whole.variants.activities)
    setting = f"Percentile {current.percentile:g}, top {min(current.top_k, activities)} of {activities}"
    traits = "".join(f", {trait}" for trait in workspace.view.model_traits)
    st.html(f'<div class="position"><p>Current position{traits}</p><h4>{setting}</h4><dl>{cells}</dl></div>')
    st.page_link(
        "app.py", label="See its deviations on Explore", icon=":material/arrow_forward:", icon_position="right"
    )


def status(workspace: Workspace, state: SweepState) -> None:
    models = counted(len(state.points), "different model")
    if state.running:
        watch(state.job, state.describe, state.has_grown)
    elif state.complete:
        st.caption(
            f"{len(state.sweep.settings):,} settings give {models}. Click one to move the sliders there. "
            "On the front, no true model is both better and simpler; the star marks where more nodes stop paying."
        )
    else:
        st.caption(f"The sweep was cancelled after {models}.")
        st.button("Sweep again", icon=":material/refresh:", on_click=workspace.jobs.drop, args=["sweep"])


def picture(workspace: Workspace, current: Point) -> None:
    subject = workspace.log.variants.fingerprint
    window = workspace.choices.window
    room = Size(column_width(window), round(PICTURE_HEIGHT * window.height))
    model_overview(current.tree, key="position", room=room, subject=subject)

"""The parts of the Trade-off page."""

from html import escape

import streamlit as st

from pim.log.wording import share
from pim.tuning.front import knee
from pim.tuning.measures import tree_accuracy
from pim.tuning.sweep import Point
from pim.ui.cache import Cache
from pim.ui.compare import chart
from pim.ui.compare.overview import overview
from pim.ui.compare.sweeping import SweepState, restart_button
from pim.ui.compare.watching import watch
from pim.ui.explore.measures import MEANINGS, score
from pim.ui.workspace import Workspace

PICTURE = (1390, 370)

_positions: Cache[Point] = Cache(256)


def axes() -> tuple[str, str]:
    """The measures to plot: one of quality, and one of complexity."""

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


def position(workspace: Workspace) -> Point:
    """The plain model at the sliders, which the sweep may not have tried."""
    variants, tree = workspace.log.variants, workspace.discovery.tree
    setting = workspace.percentile, workspace.top_k or len(variants.activities)
    return _positions.get(
        (variants.fingerprint, setting),
        lambda: Point(*setting, tree, tree.size, tree.cfc, tree_accuracy(variants, tree)),
    )


def plot(workspace: Workspace, state: SweepState, current: Point, quality: str, complexity: str) -> None:
    def move() -> None:
        if clicked := st.session_state.trade_off.selection.points:
            workspace.set_sliders(*_setting(clicked[0]["customdata"]))

    st.plotly_chart(
        chart.figure(state.points, current, knee(state.points) if state.complete else None, quality, complexity),
        key="trade_off",
        height=chart.HEIGHT,
        on_select=move,
        selection_mode="points",
        config={"displayModeBar": False},
    )


def _setting(facts: list[float]) -> tuple[float, int]:
    return facts[0], int(facts[1])


def summary(workspace: Workspace, current: Point) -> None:
    accuracy, variants = current.accuracy, workspace.log.variants
    values = {
        "F-score": score(accuracy.f_score),
        "Fitness": score(accuracy.fitness),
        "Precision": score(accuracy.precision),
        "Size": current.size,
        "CFC": current.cfc,
        "Events covered": share(accuracy.event_coverage, 1),
    }
    cells = "".join(
        f'<div title="{escape(MEANINGS[name])}" data-measure="{name}"><dt>{name}</dt><dd>{value}</dd></div>'
        for name, value in values.items()
    )
    activities = len(variants.activities)
    setting = f"Percentile {current.percentile:g}, top {min(current.top_k, activities)} of {activities}"
    plain = ", before refinement" if workspace.view.refine else ""
    st.html(f'<div class="position"><p>Current position{plain}</p><h4>{setting}</h4><dl>{cells}</dl></div>')
    st.page_link(
        "app.py", label="See its deviations on Explore", icon=":material/arrow_forward:", icon_position="right"
    )


def status(workspace: Workspace, state: SweepState) -> None:
    models = f"{len(state.points):,} different model" + "s" * (len(state.points) != 1)
    if state.running:
        watch(state.job, state.describe, state.has_grown, state.job.cancel)
    elif state.complete:
        st.caption(
            f"{len(state.sweep.settings):,} settings give {models}. Click one to move the sliders there. "
            "On the front, no model is both better and simpler; the star marks where more nodes stop paying."
        )
    else:
        st.caption(f"The sweep was cancelled after {models}.")
        restart_button(workspace)


def picture(workspace: Workspace, current: Point) -> None:
    subject = workspace.log.variants.fingerprint
    overview(current.tree, key="position", width=PICTURE[0], height=PICTURE[1], subject=subject)

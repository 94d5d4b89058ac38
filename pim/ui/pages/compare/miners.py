"""Choosing what to compare: the miners, their parameters, and the visitor's own models."""

from dataclasses import replace

import streamlit as st

from pim.base.errors import InputError
from pim.evaluation.comparison import MINERS, Miner, Origin, OwnModel
from pim.evaluation.rivals import RIVALS, TIME_LIMIT
from pim.model.files import EXTENSIONS
from pim.session.comparing import add_model, compared_model
from pim.session.workspace import Workspace
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.progress import wait_for_model
from pim.ui.widgets.upload_menu import upload_menu

LONGEST_LIMIT = 3600
FORM_WIDTH = 420


def choose(workspace: Workspace) -> tuple[Origin, ...]:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            keys = st.pills(
                "Miners",
                MINERS,
                selection_mode="multi",
                default=list(MINERS),
                format_func=MINERS.__getitem__,
                key="miners",
                wrap=True,
                label_visibility="collapsed",
                persist_state="session",
            )
            own = _own_models(workspace)
        with st.popover("Parameters", icon=":material/tune:"):
            miners = _parameters(workspace)
        _uploader(workspace)
    if "model_refusal" in st.session_state:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.error(literal(st.session_state.model_refusal), icon=":material/error:")
            st.button("Dismiss", key="dismiss_model", on_click=st.session_state.pop, args=["model_refusal"])
    return (*(miner for miner in miners if miner.key in keys), *_steered(workspace), *own)


def _steered(workspace: Workspace) -> list[OwnModel]:
    """The miners' rows ignore what was done by hand, so the Explore page's model gets a row of its own."""
    if workspace.view.steering.has_edits or workspace.view.steering.requirement:
        wait_for_model(workspace)
    steering = workspace.view.steering  # cancelling may have changed it
    if not (steering.has_edits or steering.requirement):
        return []
    tree, name = workspace.tree, workspace.view.model_name
    note = " ".join([f"From Explore: {name}.", *(f"{change}." for change in steering.changes)])
    return [OwnModel("Edited by hand" if steering.has_edits else "PIM with cases that must fit", tree, (note,))]


def _parameters(workspace: Workspace) -> list[Miner]:
    activities = len(workspace.log.variants.activities)
    miners = [_pim(Miner.default(key), activities) for key in MINERS if key not in RIVALS]
    st.button("Take the sliders from Explore", on_click=_take_sliders, args=[workspace])
    with st.container(horizontal=True, width=FORM_WIDTH):
        rivals = [_rival(Miner.default(key)) for key in MINERS if key in RIVALS]
    limit = _number("Time limit for each of these two, in seconds", "time_limit", int(TIME_LIMIT), 1, LONGEST_LIMIT, 30)
    return miners + [replace(rival, time_limit=limit) for rival in rivals]


def _pim(miner: Miner, activities: int) -> Miner:
    with st.container(horizontal=True, width=FORM_WIDTH):
        percentile = _number(f"{miner.title}: percentile", f"percentile_{miner.key}", miner.parameter, 0.0, 100.0, 0.5)
        top_k = st.number_input(
            f"{miner.title}: top k",
            1,
            value=miner.top_k,
            placeholder="all",
            disabled=miner.top_k is not None,
            key=f"top_k_{miner.key}",
            persist_state="session",
        )
    return replace(miner, parameter=percentile, top_k=miner.top_k or (top_k if top_k and top_k < activities else None))


def _rival(miner: Miner) -> Miner:
    title, name, default, text = RIVALS[miner.key]
    return replace(
        miner, parameter=_number(f"{title}: {name}", f"parameter_{miner.key}", default, 0.0, 1.0, 0.05, text)
    )


def _number(
    label: str, key: str, default: float, low: float, high: float, step: float, text: str | None = None
) -> float:
    st.session_state.setdefault(key, default)
    value = st.number_input(label, low, high, step=step, format="%g", help=text, key=key, persist_state="session")
    return round(value, 6)


def _take_sliders(workspace: Workspace) -> None:
    for key in ("pim", "refined"):
        st.session_state[f"percentile_{key}"], st.session_state[f"top_k_{key}"] = (
            workspace.view.percentile,
            workspace.view.top_k,
        )


def _own_models(workspace: Workspace) -> list[OwnModel]:
    sources = workspace.view.compared_models
    for index, source in enumerate(sources):
        rest = replace(workspace.view, compared_models=sources[:index] + sources[index + 1 :])
        name, icon = literal(source.name), ":material/close:"
        st.button(name, f"own_model_{index}", icon=icon, icon_position="right", on_click=workspace.show, args=[rest])
    return list(map(compared_model, sources))


def _uploader(workspace: Workspace) -> None:
    def receive(name: str, content: bytes) -> None:
        st.session_state.pop("model_refusal", None)
        try:
            add_model(workspace, name, content)
        except InputError as error:
            st.session_state.model_refusal = str(error)

    upload_menu("Add your model", "add", "PTML, BPMN or PNML", receive, key="compared_model", extensions=EXTENSIONS)

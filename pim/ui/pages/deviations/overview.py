"""The top of the page: which model the log is checked against, and how well the two agree."""

import streamlit as st

from pim.base.errors import InputError
from pim.base.wording import score, share, short
from pim.conformance.result import Conformance
from pim.editing.acceptance import EXCUSED, fitting_or_accepted
from pim.editing.steering import Steering
from pim.explanation.measures import alignment_note
from pim.export.subject import Subject
from pim.model.files import EXTENSIONS, ModelFile, Reading, open_model
from pim.session import own_models
from pim.session.analysis import Analysis, analyse
from pim.session.workspace import Workspace
from pim.ui.widgets import downloads, markup
from pim.ui.widgets.editing import bar
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.progress import wait_for_alignment
from pim.ui.widgets.upload_menu import upload_menu
from pim.ui.widgets.visitor import choices, choose

REFUSAL = "own_model_refusal"
NOTES_IN_VIEW = 2


def show(workspace: Workspace) -> Analysis:
    log, chosen = workspace.log, choices()
    chosen.follow(log)
    reading, result = _aligned(workspace)
    name = (chosen.own_model or workspace.named_model).name
    with st.container(key="overview"):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            markup.show(
                _figures(result, workspace.steering, "Your model" if chosen.own_model else "Model from Explore", name)
            )
            if chosen.own_model:
                _pool_menu(chosen.own_model.pools, reading.pool)
                st.button("Back to the mined model", on_click=choose, kwargs={"own_model": None})
            _uploader()
            _downloads(workspace, result, chosen.own_model)
        if refusal := st.session_state.pop(REFUSAL, None):
            st.error(literal(refusal), icon=":material/error:")
        _notes(list(filter(None, [*result.notes, *reading.notes, alignment_note(result, workspace.view.approximate)])))
        bar.show(workspace, None if chosen.own_model else result)
    return analyse(log, result)


def _aligned(workspace: Workspace) -> tuple[Reading, Conformance]:
    """A model that cannot be used gives way to its default pool, and then to the mined model."""
    chosen = choices()
    while chosen.own_model:
        try:
            reading = own_models.reading(chosen.own_model, workspace.log.variants, chosen.pool)
            return reading, wait_for_alignment(workspace, reading.model)
        except InputError as error:
            st.session_state[REFUSAL] = f"{chosen.pool or chosen.own_model.name} was not used. {error}"
            choose(own_model=chosen.own_model if chosen.pool else None, pool=None)
    return Reading(workspace.tree, ()), wait_for_alignment(workspace, workspace.tree)


def _pool_menu(pools: list[str], pool: str | None) -> None:
    if len(pools) > 1:
        st.session_state.pool = pool
        st.selectbox(
            "Pool",
            pools,
            format_func=lambda name: f"Pool: {name}",
            key="pool",
            on_change=lambda: choose(pool=st.session_state.pool, kind=None),
            label_visibility="collapsed",
            width=200,
        )


def _notes(notes: list[str]) -> None:
    """Many would push the picture off the screen."""
    with st.expander(f"{len(notes)} notes on the model") if len(notes) > NOTES_IN_VIEW else st.container(gap=None):
        for note in notes:
            markup.show(markup.text(note, "warning"))


def _figures(result: Conformance, steering: Steering, origin: str, name: str) -> str:
    cases = result.variants.case_count
    deviating = cases - result.fitting_cases
    excused = {EXCUSED: share(fitting_or_accepted(result, steering), cases)} if steering.accepted else {}
    return markup.figures(
        {
            "Deviating cases": f"{deviating:,} ({share(deviating, cases)})",
            **excused,
            "Deviations": f"{len(result.detours):,}",
            "False statements": f"{len(result.false_statements):,}",
            "Fitness": score(result.fitness),
            "Precision": score(result.precision),
            origin: short(name),
        }
    )


def _downloads(workspace: Workspace, result: Conformance, own_model: ModelFile | None) -> None:
    settings, stem, steering = downloads.settings(workspace), None, workspace.steering
    if own_model:
        steering = steering.back_to_mined()
        settings = {"Model": own_model.name, "Filters": settings["Filters"]}
        stem = f"{workspace.source.stem}-checked"
    if (menu := downloads.menu()).open:
        downloads.fill(menu, workspace, Subject(result.model, result, workspace.log, settings, steering=steering), stem)


def _uploader() -> None:
    def receive(name: str, content: bytes) -> None:
        try:
            choose(own_model=open_model(content, name), pool=None, kind=None)
        except InputError as error:
            st.session_state[REFUSAL] = f"{name} was not used. {error}"

    label = "BPMN, PNML or PTML"
    upload_menu("Check your own model", "rule", label, receive, key="checked_model", extensions=EXTENSIONS)

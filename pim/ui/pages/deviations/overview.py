"""The top of the page: which model the log is checked against, and how well the two agree."""

from dataclasses import replace

import streamlit as st

from pim.base.errors import InputError
from pim.base.wording import score, share, short
from pim.conformance.result import Conformance
from pim.drawing.links import links_of
from pim.editing.acceptance import EXCUSED, fitting_or_accepted
from pim.editing.steering import Steering
from pim.explanation.measures import alignment_note
from pim.export.subject import Subject
from pim.model.files import EXTENSIONS, Reading
from pim.session import results, rules
from pim.session.analysis import Analysis, analyse
from pim.session.scene import Aligned
from pim.session.sources import Source
from pim.session.workspace import Workspace
from pim.ui.widgets import downloads, markup
from pim.ui.widgets.editing import bar
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.progress import wait_for_alignment, wait_for_model
from pim.ui.widgets.upload_menu import upload_menu
from pim.ui.widgets.visitor import choose, current

REFUSAL = "own_model_refusal"
NOTES_IN_VIEW = 2


def show(workspace: Workspace) -> Analysis:
    reading, (whole, result) = _aligned(workspace)
    view = workspace.view
    origin = ("Your model", view.own_model.name) if view.own_model else ("Model from Explore", view.model_name)
    with st.container(key="overview"):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            markup.show(_figures(result, view.steering, *origin))
            if view.own_model:
                _pool_menu(view.own_model, reading.pool)
                st.button("Back to the mined model", on_click=_check, args=[None])
            _uploader(workspace)
            _downloads(workspace, whole, result)
        if refusal := st.session_state.pop(REFUSAL, None):
            st.error(literal(refusal), icon=":material/error:")
        _notes(list(filter(None, [*result.notes, *reading.notes, alignment_note(result, view.approximate)])))
        bar.show(workspace, None if view.own_model else whole)
    return analyse(workspace.log, result)


def _check(model: Source | None, pool: str | None = None) -> None:
    current().show(replace(current().view, own_model=model, pool=pool))
    choose(kind=None)


def _aligned(workspace: Workspace) -> tuple[Reading, Aligned]:
    """A model that cannot be used gives way to its default pool, and then to the mined model."""
    view = workspace.view
    if not view.own_model:
        wait_for_model(workspace)
        return Reading(workspace.tree, ()), wait_for_alignment(workspace, workspace.tree)
    try:
        reading = results.own_model(view.own_model, workspace.logs.whole.variants, view.pool)
        return reading, wait_for_alignment(workspace, reading.model)
    except InputError as error:
        st.session_state[REFUSAL] = f"{view.pool or view.own_model.name} was not used. {error}"
        _check(view.own_model if view.pool else None)
        st.rerun()


def _pool_menu(model: Source, pool: str | None) -> None:
    if len(pools := results.model_file(model).pools) > 1:
        st.session_state.pool = pool
        st.selectbox(
            "Pool",
            pools,
            format_func=lambda name: f"Pool: {name}",
            key="pool",
            on_change=lambda: _check(model, st.session_state.pool),
            label_visibility="collapsed",
            width=200,
        )


def _notes(notes: list[str]) -> None:
    """Many notes are folded, as they would push the picture off the screen."""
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
            "Detours": f"{len(result.detours):,}",
            "False statements": f"{len(result.false_statements):,}",
            "Fitness": score(result.fitness),
            "Precision": score(result.precision),
            origin: short(name),
        }
    )


def _downloads(workspace: Workspace, whole: Conformance, result: Conformance) -> None:
    if not (menu := downloads.menu()).open:
        return
    view, log = workspace.view, workspace.log
    facts, stem, steering = view.facts, view.model_stem, view.steering
    if view.own_model:
        facts, stem = {"Model": view.own_model.name, **view.log_facts}, f"{view.log_stem}-checked"
        steering = steering.back_to_mined()
    elif preview := workspace.preview:
        _, view, whole, result, log = preview
        facts, stem, steering = view.facts, f"{view.model_stem}-preview", view.steering
    subject = Subject(result.model, result, log, facts, links=links_of(whole), steering=steering)
    downloads.fill(menu, replace(subject, rules=rules.checks(workspace), arcs=rules.arcs(workspace)), stem)


def _uploader(workspace: Workspace) -> None:
    def receive(name: str, content: bytes) -> None:
        try:
            _check(workspace.keep_model(name, content))
        except InputError as error:
            st.session_state[REFUSAL] = f"{name} was not used. {error}"

    label = "BPMN, PNML or PTML"
    upload_menu("Check your own model", "rule", label, receive, key="checked_model", extensions=EXTENSIONS)

"""The top of the page: which model the log is checked against, and how well the two agree."""

import streamlit as st

from pim.conformance.result import Conformance
from pim.errors import InputError
from pim.explanation.wording import share, short
from pim.export.subject import Subject
from pim.model.files import EXTENSIONS, MAX_BYTES, read_tree
from pim.model.labels import match_labels
from pim.ui.explain import markup, shared
from pim.ui.explain.choices import NamedModel, choices, choose
from pim.ui.explain.shared import Analysis
from pim.ui.explain.tools import mined_model
from pim.ui.explore import downloads
from pim.ui.explore.measures import alignment_note, score
from pim.ui.shell import wait_for_alignment
from pim.ui.text import literal
from pim.ui.workspace import Workspace

REFUSAL = "own_model_refusal"


def show(workspace: Workspace) -> Analysis:
    log, chosen = workspace.log, choices()
    chosen.follow(log)
    model = chosen.own_model or mined_model(workspace)
    tree, notes = match_labels(model.tree, log.variants.activities) if chosen.own_model else (model.tree, [])
    result = wait_for_alignment(workspace, tree)
    with st.container(key="overview"):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            markup.show(_figures(result, "Your model" if chosen.own_model else "Model from Explore", model.name))
            if chosen.own_model:
                st.button("Back to the mined model", on_click=choose, kwargs={"own_model": None})
            _uploader()
            _downloads(workspace, result, chosen.own_model)
        if refusal := st.session_state.pop(REFUSAL, None):
            st.error(literal(refusal), icon=":material/error:")
        for note in filter(None, [*notes, alignment_note(workspace, result)]):
            markup.show(markup.text(note, "warning"))
    return shared.analysis(log, result)


def _figures(result: Conformance, origin: str, name: str) -> str:
    cases = result.variants.case_count
    deviating = cases - result.fitting_cases
    return markup.figures(
        {
            "Deviating cases": f"{deviating:,} ({share(deviating, cases)})",
            "Deviations": f"{len(result.deviations):,}",
            "Fitness": score(result.fitness),
            "Precision": score(result.precision),
            origin: short(name),
        }
    )


def _downloads(workspace: Workspace, result: Conformance, own_model: NamedModel | None) -> None:
    settings, stem = downloads.settings(workspace), None
    if own_model:
        settings = {"Model": own_model.name, "Filters": settings["Filters"]}
        stem = f"{workspace.source.stem}-checked"
    downloads.menu(workspace, Subject(result.tree, result, workspace.log, settings), stem)


def _uploader() -> None:
    # A new key after each upload closes the popover and empties it for the next file.
    key = f"own_model_{st.session_state.setdefault('own_model_turn', 0)}"

    def receive() -> None:
        if file := st.session_state[key]:
            st.session_state.own_model_turn += 1
            try:
                choose(own_model=NamedModel(read_tree(file.getvalue(), file.name), file.name), kind=None)
            except InputError as error:
                st.session_state[REFUSAL] = f"{file.name} was not used. {error}"

    with st.popover("Check your own model", icon=":material/rule:", key=f"{key}_popover"):
        label = "PTML, or block-structured BPMN or PNML"
        st.file_uploader(label, EXTENSIONS, key=key, on_change=receive, max_upload_size=MAX_BYTES // 10**6)

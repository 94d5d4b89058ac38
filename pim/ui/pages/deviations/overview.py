"""The top of the page: which model the log is checked against, and how well the two agree."""

import streamlit as st

from pim.base.errors import InputError
from pim.base.wording import score, share, short
from pim.conformance.result import Conformance
from pim.explanation.measures import alignment_note
from pim.export.subject import Subject
from pim.model.files import EXTENSIONS, read_tree
from pim.model.labels import match_labels
from pim.session.analysis import Analysis, analyse
from pim.session.choices import NamedModel
from pim.session.workspace import Workspace
from pim.ui.widgets import downloads, markup
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.progress import wait_for_alignment
from pim.ui.widgets.upload_menu import upload_menu
from pim.ui.widgets.visitor import choices, choose

REFUSAL = "own_model_refusal"


def show(workspace: Workspace) -> Analysis:
    log, chosen = workspace.log, choices()
    chosen.follow(log)
    model = chosen.own_model or workspace.named_model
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
        for note in filter(None, [*notes, alignment_note(result, workspace.view.approximate)]):
            markup.show(markup.text(note, "warning"))
    return analyse(log, result)


def _figures(result: Conformance, origin: str, name: str) -> str:
    cases = result.variants.case_count
    deviating = cases - result.fitting_cases
    return markup.figures(
        {
            "Deviating cases": f"{deviating:,} ({share(deviating, cases)})",
            "Deviations": f"{len(result.detours):,}",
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
    def receive(name: str, content: bytes) -> None:
        try:
            choose(own_model=NamedModel(read_tree(content, name), name), kind=None)
        except InputError as error:
            st.session_state[REFUSAL] = f"{name} was not used. {error}"

    label = "PTML, or block-structured BPMN or PNML"
    upload_menu("Check your own model", "rule", label, receive, key="checked_model", extensions=EXTENSIONS)

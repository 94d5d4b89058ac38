"""The widgets that choose the models which a study compares on one log."""

import streamlit as st

from pim.base.errors import InputError
from pim.base.wording import named
from pim.discovery.miner import DEFAULT_PERCENTILE
from pim.evaluation.rivals import RIVALS
from pim.log.event_log import EventLog
from pim.model.files import EXTENSIONS, read_model
from pim.study.definition import LETTERS
from pim.study.freezing import Given, Pim, Recipe, Rival
from pim.ui.widgets.markdown import literal

ORIGINS = {
    "pim": "PIM",
    **{key: rival.title for key, rival in RIVALS.items()},
    "explored": "As on the Explore page",
    "file": "From a file",
}
PER_ROW = 3


def choose(log_key: str, log: EventLog, explored: Given) -> list[Recipe] | None:
    """Return the chosen models, or None while a file is missing or refused."""
    count = st.session_state.get(f"models_{log_key}", 1 + len(RIVALS))
    columns = [column for _ in range(0, count, PER_ROW) for column in st.columns(PER_ROW, gap="medium")]
    recipes = []
    for place, column in enumerate(columns[:count]):
        with column:
            recipes.append(_recipe(f"{log_key}_{place}", place, log, explored))
    with st.container(horizontal=True):
        for label, icon, wanted in (("Add a model", "add", count + 1), ("Remove the last", "remove", count - 1)):
            st.button(
                label,
                f"{icon}_model_{log_key}",
                icon=f":material/{icon}:",
                type="tertiary",
                disabled=not 2 <= wanted <= len(LETTERS),
                on_click=st.session_state.update,
                args=[{f"models_{log_key}": wanted}],
            )
    return None if None in recipes else [recipe for recipe in recipes if recipe]


def _recipe(key: str, place: int, log: EventLog, explored: Given) -> Recipe | None:
    def number(name: str, label: str, *limits: float, step: float, hint: str | None = None) -> float:
        lowest, highest, value = limits
        return st.number_input(
            label, lowest, highest, value, step, key=f"{name}_{key}", help=hint, persist_state="session"
        )

    first = place if place <= len(RIVALS) else len(ORIGINS) - 1
    origin = st.selectbox(
        f"Model {place + 1}", ORIGINS, first, ORIGINS.__getitem__, f"origin_{key}", persist_state="session"
    )
    if origin == "pim":
        activities = len(log.variants.activities)
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            percentile = number("percentile", "Percentile", 0.0, 100.0, DEFAULT_PERCENTILE, step=0.5)
            top_k = int(number("top_k", "Top k activities", 1, activities, activities, step=1))
            hint = "Edit the model where that raises its accuracy. This goes beyond the paper."
            refine = st.checkbox("Refine", key=f"refine_{key}", help=hint, persist_state="session")
        return Pim(percentile, top_k if top_k < activities else None, refine)
    if rival := RIVALS.get(origin):
        label = rival.parameter[0].upper() + rival.parameter[1:]
        return Rival(origin, round(number(origin, label, 0.0, 1.0, rival.default, step=0.05, hint=rival.help), 6))
    if origin == "explored":
        st.caption("The model that the Explore page showed last for this log. Tune it there, and come back.")
        return explored
    return _uploaded(key, log)


def _uploaded(key: str, log: EventLog) -> Given | None:
    """Return the uploaded model. It is kept apart from the widget, which forgets its file on another page."""
    kept = f"uploaded_{key}"
    if file := st.file_uploader("PTML, BPMN or PNML", EXTENSIONS, key=f"file_{key}"):
        try:
            st.session_state[kept] = Given(file.name, read_model(file.getvalue(), file.name))
            if absent := st.session_state[kept].check_against(log):
                st.warning(literal(f"Participants will find no case with {named(absent, 'or', 5)}: the log has none."))
        except InputError as error:
            st.session_state[kept] = None
            st.error(literal(error))
    elif given := st.session_state.get(kept):
        st.caption(f"Using {literal(given.name)}")
    return st.session_state.get(kept)

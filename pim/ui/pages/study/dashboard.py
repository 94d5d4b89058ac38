"""Shows an open study: its link, live progress, results and texts."""

import time

import pandas as pd
import streamlit as st

from pim.base.errors import InputError
from pim.base.wording import counted
from pim.study.participant import Participant
from pim.study.questionnaire import steps
from pim.study.storage import Study
from pim.ui.pages.study import access, exhibits, findings, room, texts
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.progress import tick

REFRESH_SECONDS = 2


def show(study: Study) -> None:
    try:
        _heading(study)
        room.show(study)
        tabs = st.tabs(["Progress", "Results", "Models", "Texts"], key="study_tab", on_change="rerun")
        for tab, fill in zip(tabs, (_progress, findings.show, exhibits.show, _texts), strict=True):
            if tab.open:
                with tab:
                    fill(study)
    except InputError as error:
        access.lock()
        st.error(literal(error))


def _heading(study: Study) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.header(literal(study.wording.title), anchor=False, width="content")
        st.caption(literal(f"{counted(len(study.logs), 'log')}, in {study.folder}"))
        st.button(
            "Lock", icon=":material/lock:", on_click=access.lock, help="Close the study until its passcode is given."
        )
    if passcode := st.session_state.new_passcode:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning("Note this passcode now. It opens the study from now on, and is not shown again.")
            st.code(passcode, None, width=220)
            st.button("I have noted it", on_click=st.session_state.update, args=[{"new_passcode": ""}])


def _progress(study: Study) -> None:
    _live_table(study)
    with st.popover("Delete a participant"), st.form("delete", border=False, clear_on_submit=True):
        st.caption("For someone who withdraws later, or for your own trial run. It cannot be undone.")
        number = st.number_input("Participant number", 1, value=None)
        if st.form_submit_button("Delete their answers") and number:
            is_known = any(person.number == number for person in study.participants())
            if is_known:
                study.withdraw(number)
            st.toast(f"Participant {number} is deleted." if is_known else f"There is no participant {number}.")


@st.fragment
def _live_table(study: Study) -> None:
    if tick("participants", REFRESH_SECONDS):
        st.rerun()
    try:
        people = study.participants()
    except InputError as error:  # a fragment runs outside the page's own handler
        st.error(literal(error))
        return
    finished = sum(person.finished for person in people)
    with st.container(horizontal=True, width=560):
        st.metric("Participants", len(people))
        st.metric("Under way", len(people) - finished)
        st.metric("Finished", finished)
    if not people:
        st.caption("Participants appear here as soon as they agree to take part.")
        return
    titles = dict(steps(study.logs, study.wording))
    columns = {
        "Participant": st.column_config.NumberColumn(width=40, alignment="left"),
        "Progress": st.column_config.ProgressColumn(min_value=0, max_value=100, format="%d%%"),
    }
    table = pd.DataFrame(_row(person, titles) for person in people)
    st.dataframe(table, hide_index=True, column_config=columns, height="content")


def _row(person: Participant, titles: dict[str, str]) -> dict[str, object]:
    step = person.answers.get("step", "background")
    minutes = int(time.time() - person.last_active) // 60
    return {
        "Participant": person.number,
        "Background": person.background or "",
        "Now at": "Finished" if person.finished else titles[step],
        "Progress": 100 if person.finished else 100 * list(titles).index(step) // len(titles),
        "Last answer": "just now" if minutes < 1 else f"{minutes:,} min ago",
    }


def _texts(study: Study) -> None:
    fixed = bool(study.participants())
    if fixed:
        st.caption("Participants have agreed to these texts, so they can no longer be changed.")
    with st.form("texts", border=False):
        logs = [(str(index), log.name) for index, log in enumerate(study.logs)]
        wording = texts.edit(study.wording, logs, study.id, disabled=fixed)
        if st.form_submit_button("Save texts", type="primary", disabled=fixed):
            try:
                study.reword(wording)
            except InputError as error:
                st.error(literal(error))
            else:
                st.toast("The texts are saved.")
                st.rerun()

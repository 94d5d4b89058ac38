"""Opens a study with its passcode. It stays open for this browser tab, until that is reloaded."""

from pathlib import Path

import streamlit as st

from pim.base.errors import InputError
from pim.study.storage import FILE_NAME, Study
from pim.ui.pages.study.room import SERVERS
from pim.ui.widgets.markdown import literal


def unlocked_study() -> Study | None:
    return st.session_state.get("study")


def enter(study: Study, new_passcode: str = "") -> None:
    st.session_state.study, st.session_state.new_passcode = study, new_passcode
    st.rerun()


def lock() -> None:
    st.session_state.study, st.session_state.new_passcode = None, ""


def typed_folder(text: str | None) -> Path:
    if not text or not text.strip():
        raise InputError("Name the study's folder.")
    try:
        folder = Path(text.strip()).expanduser().resolve()
        folder.exists()
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(f"{text} cannot be a folder on this computer: choose another name.") from error
    return folder


def ask_for_passcode() -> None:
    nearby = [file.parent for file in sorted(Path.cwd().glob(f"*/{FILE_NAME}"))]
    known = [str(folder) for folder in dict.fromkeys([*SERVERS, *nearby])]
    with st.form("unlock", width=560):
        folder = st.selectbox("Folder of the study", known, accept_new_options=True, placeholder="Type its path")
        guess = st.text_input("Passcode", type="password", autocomplete="off")
        if st.form_submit_button("Open", type="primary"):
            try:
                study = Study(typed_folder(folder))
                study.unlock(guess)
            except InputError as error:
                st.error(literal(error))
            else:
                enter(study)

"""How a file is read: the reader's notes and questions, a preview, and the mapping to confirm or change."""

from collections.abc import Callable
from dataclasses import replace
from html import escape
from typing import Any

import streamlit as st

from pim.base.errors import ChoiceNeeded, InputError
from pim.base.wording import counted
from pim.log.reading.options import FIELDS, ROLES, ReadOptions, with_field_names
from pim.session import results
from pim.session.settings import with_mapping
from pim.session.sources import Source
from pim.session.workspace import Workspace
from pim.ui.pages.log import preview_table, reading_form
from pim.ui.pages.log.markup import heading, switched_off
from pim.ui.widgets.markdown import literal

HEIGHT = 690
MOST_BUTTONS = 12
GUESSED = ReadOptions()
UNMAPPED: dict[str, Any] = dict.fromkeys(ROLES)

Submit = Callable[[ReadOptions], None]


def tab_title(workspace: Workspace) -> str:
    notes = len(workspace.logs.full.notes)
    return f"File :blue-badge[{counted(notes, 'note')}]" if notes else "File"


def show(workspace: Workspace) -> None:
    """Show the File tab, for the log on show."""
    log, source, options = workspace.logs.full, workspace.view.source, workspace.view.reading
    if log.notes:
        items = "".join(f"<li>{escape(with_field_names(note))}</li>" for note in log.notes)
        st.html(f'<div class="log-notes"><b>What the reader decided</b><ul>{items}</ul></div>')
    try:
        if not results.preview(source, options).columns:
            switched_off("columns to map", "A variant table holds only traces and their counts.")
            return
        _editor(
            source,
            with_mapping(options, log),
            "Read again",
            workspace.read_again,
            "This removes the filters." if workspace.view.filters else "",
        )
    except InputError as error:  # the file has changed on disk since
        st.error(literal(error), icon=":material/error:")


def ask(workspace: Workspace) -> None:
    """Show the reader's question in place of the whole page, for the file that could not be opened yet."""
    attempt = workspace.attempt
    assert attempt

    submit = workspace.read_again
    if isinstance(attempt.error, ChoiceNeeded):
        with st.container(key="log_question", gap="xsmall"):
            with st.container(horizontal=True, vertical_alignment="center"):
                heading(attempt.view.source.name, "needs a choice before it can be opened")
                st.button("Cancel", icon=":material/close:", type="tertiary", on_click=workspace.dismiss)
            st.html(f"<p>{escape(_worded(attempt.error))}</p>")
            _answers(attempt.error, attempt.view.reading, submit)
    try:
        _editor(attempt.view.source, attempt.view.reading, "Open log", submit)
    except InputError as error:
        if getattr(error, "option", "") == "time_format":  # a pattern that is no pattern leaves no preview
            pattern = reading_form.time_format(attempt.view.reading, "question")
            st.button("Try again", on_click=submit, args=[replace(attempt.view.reading, time_format=pattern or None)])
        if attempt.view.reading != GUESSED:  # else the question says why there is no preview
            st.button("Start over", on_click=submit, args=[GUESSED])


def _worded(question: ChoiceNeeded) -> str:
    """Buttons and the proposed columns speak for themselves; any other way out is named."""
    if question.option in ROLES and not _has_buttons(question):
        return f"{question.cause} Check the field “{FIELDS[question.option]}” below, and open the log."
    return (
        question.cause if question.choices and question.option != "skip_bad_times" else with_field_names(str(question))
    )


def _has_buttons(question: ChoiceNeeded) -> bool:
    """Single columns are chosen in the mapping, beside their values."""
    return question.option not in ROLES or any(isinstance(value, tuple) for value in question.choices)


def _answers(question: ChoiceNeeded, options: ReadOptions, submit: Submit) -> None:
    if not _has_buttons(question):
        return

    def answer(value: Any) -> None:
        submit(replace(options, **{question.option: value}))

    choices = list(question.choices.items())
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        for value, label in choices[:MOST_BUTTONS]:
            st.button(literal(label), key=f"answer_{value}", on_click=answer, args=[value])
        others = [value for value, _ in choices[MOST_BUTTONS:]]
        if others:
            title = f"Another {question.option.replace('_', ' ')}"
            st.selectbox(
                title,
                others,
                None,
                key="other_answer",
                on_change=lambda: answer(st.session_state.other_answer),
                placeholder=title,
                accept_new_options=question.option == "encoding",
                label_visibility="collapsed",
                width=200,
            )


def _editor(source: Source, options: ReadOptions, verb: str, submit: Submit, caution: str = "") -> None:
    seen = results.preview(source, options)
    key = f"reading_{hash((source.fingerprint, options))}"
    left, right = st.columns([4, 8])
    with left.container(border=True, key="card_mapping", gap="xsmall"):
        action = st.container(key="mapping_action", horizontal=True, vertical_alignment="center")
        with action:
            heading("Mapping", seen.format)
        draft = reading_form.file_options(options, seen, key)
        if draft != options:  # another table has other columns
            draft = replace(draft, **UNMAPPED)
            try:
                seen = results.preview(source, draft)
            except InputError as error:
                right.error(literal(getattr(error, "cause", error)), icon=":material/error:")
                return
        draft = reading_form.mapping(draft, seen, f"{key}_{hash(draft)}")
        ready = all(getattr(draft, role) for role in reading_form.required_roles(seen)) and draft != options
        with action:
            st.button(
                verb, type="primary", disabled=not ready, on_click=submit, args=[replace(draft, accept_guesses=False)]
            )
            if ready and caution:
                st.caption(caution)
    with right:
        titled = {FIELDS[role]: getattr(draft, role) for role in ROLES}
        preview_table.show(seen.rows, titled, HEIGHT)

"""The bar that appears with the first change by hand: the list of changes, undo, redo, and what did not hold."""

from collections.abc import Iterator
from functools import partial
from html import escape

import streamlit as st

from pim.base.wording import counted, quoted
from pim.conformance.result import Conformance
from pim.editing.notices import lapsed, overruled
from pim.editing.parts import part_name
from pim.editing.steering import UNSTEERED, Steering
from pim.session.workspace import Workspace
from pim.ui.widgets import markup
from pim.ui.widgets.editing import must_fit
from pim.ui.widgets.editing.clicks import while_current

MENU = "edits_menu"
NOTICES_IN_VIEW = 2


def show(workspace: Workspace, result: Conformance | None = None) -> None:
    """Draw the bar, with notices if `result` is there. A hidden bar keeps its slot, so what follows is not rebuilt."""
    slot, history, steering = st.empty(), workspace.history, workspace.view.steering
    if steering == UNSTEERED and not (history.past or history.undone):
        return
    notices = [*overruled(steering, result, workspace.view.top_k), *lapsed(steering, result)] if result else []
    with slot.container(key="edits", horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.html(markup.STYLE)
        # A label that changed would close the menu.
        menu = st.popover("Your changes", icon=":material/edit_note:", key=MENU, on_change="rerun")
        st.button("Undo", "repeatable_undo", icon=":material/undo:", disabled=not history.past, on_click=workspace.undo)
        st.button(
            "Redo", "repeatable_redo", icon=":material/redo:", disabled=not history.undone, on_click=workspace.redo
        )
        shown = notices[:NOTICES_IN_VIEW]
        if more := len(notices) - len(shown):
            shown.append(f"The list of your changes has {counted(more, 'more note')}.")
        markup.show(markup.text(_state(steering), "note"), markup.text(" ".join(shown), "warning") if shown else "")
        if menu.open:
            with menu, st.container(key="edits_list", width=460, gap="xsmall"):
                _list(workspace, notices)


def _state(steering: Steering) -> str:
    facts = [
        f"Edited by hand, with {counted(len(steering.locks), 'locked block')}." if steering.locks else "",
        f"{counted(len(steering.taken_out), 'activity', 'activities')} taken out." if steering.taken_out else "",
        f"Must fit: {steering.requirement}." if steering.requirement else "",
        f"{counted(len(steering.accepted), 'accepted deviation')}." if steering.accepted else "",
    ]
    return " ".join(filter(None, facts)) or "This is the mined model."


def _list(workspace: Workspace, notices: list[str]) -> None:
    steering = workspace.view.steering
    changes = "".join(f"<li>{escape(change)}.</li>" for change in steering.changes)
    markup.show(
        markup.heading(counted(len(steering.changes), "change") if changes else "No changes"),
        f"<ol>{changes}</ol>" if changes else "",
        *(markup.text(notice, "warning") for notice in notices),
    )
    if in_force := list(_in_force(steering)):
        markup.show(markup.heading("In force"))
    for number, (text, action, after) in enumerate(in_force):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            markup.show(markup.text(text))
            end = while_current(partial(workspace.steer, after))
            st.button(action, key=f"link_in_force_{number}", type="tertiary", on_click=end)
    must_fit.show(workspace, "must_fit_in_list")

    def go_back() -> None:
        workspace.steer(steering.back_to_mined())
        st.session_state[MENU] = False

    is_mined = not (steering.has_edits or steering.requirement)
    st.button(
        "Back to the mined model", icon=":material/restart_alt:", disabled=is_mined, on_click=while_current(go_back)
    )


def _in_force(steering: Steering) -> Iterator[tuple[str, str, Steering]]:
    """Yield each change in force: its description, the label of the button that ends it, and the steering after."""
    for lock in steering.locks:
        yield f"Locked: {part_name(lock.block)}", "Unlock", steering.unlock(lock)
    for activity in steering.taken_out:
        yield f"Taken out: {quoted(activity)}", "Give back", steering.give_back(activity)
    for each in steering.accepted:
        note = f" ({each.note})" if each.note else ""
        yield f"Accepted: {each.sentence}{note}", "Withdraw", steering.withdraw(each)

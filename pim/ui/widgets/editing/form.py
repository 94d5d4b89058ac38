"""The form that edits or locks a task or a block, brings an outside activity in, or hides or splits an activity."""

from functools import partial
from typing import TypeVar

import streamlit as st

from pim.base.wording import counted, short
from pim.conformance.result import Conformance
from pim.editing import edits, menu
from pim.editing.edits import Edit, Place
from pim.editing.parts import Activities, part, part_name
from pim.explanation.statements import left_out
from pim.log.reshaping import Reshaping
from pim.log.splitting import original_activity
from pim.model.tree import ProcessTree
from pim.ui.widgets import markup
from pim.ui.widgets.editing import offers
from pim.ui.widgets.editing.clicks import while_current
from pim.ui.widgets.visitor import choices, choose, current

MOVE, ADD = "Move", "Add an activity"

Option = TypeVar("Option")


def for_part(result: Conformance, node: str, activities: Activities) -> None:
    """`node` is the task or gateway that was clicked."""
    tree, is_open = result.tree, choices().editing == node
    key = f"{node}_{hash(tree)}"  # an edit or a slider move starts the form afresh
    buttons = st.container(horizontal=True, gap="xsmall")
    if is_open:
        names = {each: _name(part(tree, each)) for each in menu.scopes(tree, activities)}
        activities = _pick("Edit or lock", names, f"scope_{key}")
    with buttons:
        _toggle("Edit", node)
        _lock_button(tree, activities)
        change = None if node in result.graph.blocks else _reshaping_buttons(result, node, *activities)
    if lock := current().view.steering.lock_around(activities):
        note = f"Locked: {part_name(lock.block)}. Unlocking gives this back to the miner, and drops your edits in it."
        markup.show(markup.text(note, "note"))
    if is_open and (edit := _chosen_edit(result, activities, f"{key}_{hash(activities)}")):
        offers.for_edit(result, edit)
    if change:
        offers.for_reshaping(result, change)


def for_outside(result: Conformance, node: str) -> None:
    tree, activity = result.tree, result.outside[node]
    if not tree.activities:
        return
    with st.container(horizontal=True, gap="xsmall"):
        _toggle("Bring it in", node)
        change = _reshaping_buttons(result, node, activity)
    if change:
        offers.for_reshaping(result, change)
    if choices().editing == node:
        ways_in = (path.source for path in result.deviations if path.target_id == node)
        usual = next((frozenset([name]) for name in ways_in if name and name in tree.activities), None)
        if destination := _destination(menu.targets(tree), f"{node}_{hash(tree)}", usual):
            offers.for_edit(result, edits.bring_in(tree, (activity,), *destination))


def _toggle(label: str, node: str) -> None:
    is_open = choices().editing == node
    st.button(
        "Stop editing" if is_open else label,
        key="edit_part",
        icon=":material/edit_off:" if is_open else ":material/edit:",
        on_click=lambda: choose(editing=None if is_open else node),
    )


def _reshaping_buttons(result: Conformance, node: str, activity: str) -> Reshaping | None:
    """Draw Hide and Split, and return the change whose button is pressed."""
    changes = {}
    if len(result.variants.activities) > 1:
        changes["Hide", "visibility_off"] = Reshaping(hide=(activity,))
    if original_activity(activity) == activity:
        changes["Split by where it occurs", "call_split"] = Reshaping(split=(activity,))
    chosen = None
    for (label, icon), change in changes.items():
        is_open = choices().editing == (topic := f"{label} {node}")
        toggle = partial(choose, editing=None if is_open else topic)
        st.button("Cancel" if is_open else label, f"reshape_{icon}", icon=f":material/{icon}:", on_click=toggle)
        chosen = change if is_open else chosen
    return chosen


def _lock_button(tree: ProcessTree, activities: Activities) -> None:
    workspace = current()
    steering = workspace.view.steering
    lock = steering.lock_around(activities)
    st.button(
        "Unlock" if lock else "Lock",
        key="lock_part",
        icon=":material/lock_open:" if lock else ":material/lock:",
        on_click=while_current(
            lambda: workspace.steer(
                steering.unlock(lock) if lock else steering.lock(tree, activities, workspace.model.mined)
            )
        ),
    )


def _chosen_edit(result: Conformance, activities: Activities, key: str) -> Edit | None:
    tree, outside = result.tree, left_out(result)
    direct = menu.direct_edits(tree, activities, result.variants)
    actions = [*direct, *([MOVE] if activities != tree.activities else []), *([ADD] if outside else [])]
    action = st.pills("Change", actions, key=f"action_{key}", label_visibility="collapsed", on_change=_end_preview)
    if action == MOVE and (destination := _destination(menu.targets(tree, activities), key)):
        edit = edits.move(tree, activities, *destination)
        if edit.tree == tree:
            markup.show(markup.text("That is where it is now.", "note"))
        return None if edit.tree == tree else edit
    if action == ADD:
        names = {name: f"{short(name)} ({counted(cases, 'case')})" for name, cases in outside.items()}
        activity = _pick("Activity", names, f"activity_{key}")
        return edits.bring_in(tree, (activity,), _place(key), activities)
    return direct.get(action or "")


def _destination(
    targets: dict[Activities, ProcessTree], key: str, usual: Activities | None = None
) -> tuple[Place, Activities] | None:
    place, options = _place(key), _by_name({activities: _name(tree) for activities, tree in targets.items()})
    index = list(targets).index(usual) if usual else None
    name = st.selectbox("Task or block", options, index, key=f"target_{key}", on_change=_end_preview)
    return (place, options[name]) if name else None


def _place(key: str) -> Place:
    return _pick("Where", {place: place.capitalize() for place in Place}, f"place_{key}")


def _pick(label: str, names: dict[Option, str], key: str) -> Option:
    options = _by_name(names)
    return options[st.selectbox(label, options, key=key, on_change=_end_preview)]


def _by_name(names: dict[Option, str]) -> dict[str, Option]:
    """Streamlit knows an option by its text, so namesakes get a number."""
    options: dict[str, Option] = {}
    for option, name in names.items():
        options[f"{name} ({len(options) + 1})" if name in options else name] = option
    return options


def _name(tree: ProcessTree) -> str:
    name = part_name(tree)
    return name[0].upper() + name[1:]


def _end_preview() -> None:
    choices().preview(None)

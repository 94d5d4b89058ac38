"""The fields that choose a split. Each form starts from the last split, or else from one that halves the log."""

from collections.abc import Callable
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd
import streamlit as st

from pim.base.wording import counted
from pim.explanation.cohorts import splits
from pim.explanation.cohorts.splits import Split
from pim.explanation.detour_sentences import Narrator
from pim.log.amounts import are_amounts
from pim.log.attributes import attribute_names, attribute_numbers, why_no_attributes
from pim.log.event_log import EventLog
from pim.log.summary import UNITS, why_no_times
from pim.session import cohorts
from pim.session.narrowing import Narrowing
from pim.session.sources import Source
from pim.session.workspace import Workspace
from pim.ui.widgets.upload_menu import upload_menu
from pim.ui.widgets.value_picker import pick_value

LISTED_DETOURS = 100
CHOSEN_CASES = "Chosen cases"  # These come from the panel of a set of cases, and have no form.
NARROW, MEDIUM, WIDE = 150, 210, 300


def choose(workspace: Workspace) -> Split | Narrowing | Source | None:
    """Put the split that the form describes into the view, and return it. It is None until the form is filled in."""
    is_new = _key(workspace, "kind") not in st.session_state
    if is_new and isinstance(workspace.view.split, Split | Narrowing) and not cohorts.current_groups(workspace):
        st.toast("The chosen split makes no two groups of these cases, so another is shown.", duration="long")
        workspace.show(replace(workspace.view, split=None))
    offered = [name for name, form in FORMS.items() if not form.why_off(workspace.log)]
    if not isinstance(workspace.view.split, Narrowing):
        offered.remove(CHOSEN_CASES)
    last = next((name for name in offered if isinstance(workspace.view.split, FORMS[name].gives)), None)
    usual = last or _first_kind(workspace.log, offered)
    name = st.selectbox("Split by", offered, offered.index(usual), key=_key(workspace, "kind"), width=NARROW)
    workspace.show(replace(workspace.view, split=(split := FORMS[name].show(workspace))))
    return split


def _first_kind(log: EventLog, offered: list[str]) -> str:
    if cohorts.telling_attribute(log):
        return "Attribute"
    return "Duration" if "Duration" in offered else "Activity"


def _key(workspace: Workspace, name: str) -> str:
    """A widget starts afresh for other cases, which have other values to offer, and after Back or Forward."""
    return f"split_{name}_{workspace.summary.key}_{workspace.links_followed}"


def _attribute(workspace: Workspace) -> Split | None:
    log, last = workspace.log, workspace.view.split
    names = attribute_names(log)
    if not isinstance(last, splits.ByValue | splits.ByAmount) or last.attribute not in names:
        last = None
    usual = last.attribute if last else cohorts.telling_attribute(log) or names[0]
    attribute = st.selectbox("Attribute", names, names.index(usual), key=_key(workspace, "attribute"), width=MEDIUM)
    cases = cohorts.values_of(log, attribute)
    amounts = attribute_numbers(log, attribute, cases.index)
    if len(amounts) > 2 and are_amounts(amounts):
        is_amount = len(amounts) > cohorts.FEW_VALUES
        if last and last.attribute == attribute:
            is_amount = isinstance(last, splits.ByAmount)
        key = _key(workspace, f"as_{attribute}")
        if st.selectbox("As", ("Values", "Amount"), int(is_amount), key=key, width=NARROW) == "Amount":
            return _amount(workspace, attribute, amounts[known := ~np.isnan(amounts)], cases[known])
    return _values(workspace, attribute, cases)


def _values(workspace: Workspace, attribute: str, cases: pd.Series) -> Split | None:
    last = workspace.view.split
    if not isinstance(last, splits.ByValue) or last.attribute != attribute:
        last = splits.ByValue(attribute, ())
    usual, usual_against = (next(iter(values), None) for values in (last.values, last.against))
    first = pick_value("Group A", cases, usual, _key(workspace, f"a_{attribute}"))
    second = pick_value("Group B", cases, usual_against, _key(workspace, f"b_{attribute}"), splits.OTHERS)
    return splits.ByValue(attribute, (first,), (second,) if second else ()) if first else None


def _amount(workspace: Workspace, attribute: str, amounts: np.ndarray, cases: pd.Series) -> Split:
    last, median = workspace.view.split, cohorts.halving_amount(amounts, cases)
    usual = last.bound if isinstance(last, splits.ByAmount) and last.attribute == attribute else median
    key = _key(workspace, f"bound_{attribute}")
    bound = st.number_input("Group A is over", value=usual, step=1.0, format="%.15g", key=key, width=MEDIUM)
    return splits.ByAmount(attribute, bound)


def _date(workspace: Workspace) -> Split | None:
    summary, last = workspace.summary, workspace.view.split
    first, end = (time.date() for time in summary.period)
    usual = cohorts.halving_day(summary)
    if isinstance(last, splits.ByDate) and first <= last.day <= end:
        usual = last.day
    label = "Group A starts before"
    day = st.date_input(label, usual, first, end, _key(workspace, "day"), format="YYYY-MM-DD", width=MEDIUM)
    return splits.ByDate(day) if day else None


def _duration(workspace: Workspace) -> Split:
    summary, last = workspace.summary, workspace.view.split
    amount = st.container(width=MEDIUM)
    usual_unit = next((unit for unit in UNITS if cohorts.halving_duration(summary, unit) >= 1), "seconds")
    unit = st.selectbox("Unit", UNITS, list(UNITS).index(usual_unit), key=_key(workspace, "unit"), width=NARROW)
    median = cohorts.halving_duration(summary, unit)
    usual = max(last.days, 0.0) * UNITS[unit] if isinstance(last, splits.ByDuration) else median
    key = _key(workspace, f"bound_{unit}")
    return splits.ByDuration(
        amount.number_input("Group A takes over", 0.0, None, usual, 1.0, "%.6g", key) / UNITS[unit]
    )


def _activity(workspace: Workspace) -> Split | None:
    cases, last = workspace.summary.activities["cases"], workspace.view.split
    usual = cohorts.halving_activity(workspace.log)
    if isinstance(last, splits.ByActivity) and last.activity in cases:
        usual = last.activity
    activity = pick_value("Group A has", cases, usual, _key(workspace, "activity"))
    return splits.ByActivity(activity) if activity else None


def _deviation(workspace: Workspace) -> Split:
    result, last = workspace.conformance, workspace.view.split
    usual = result.detours.get(last.detour) if isinstance(last, splits.ByDeviation) else None
    narrator, labels = Narrator(result), {"": "Any deviation"}
    for detour in filter(None, [*islice(result.detours, LISTED_DETOURS), usual]):
        labels[detour.id] = f"{narrator.describe(detour).sentence}  ({counted(detour.cases, 'case')})"
    index, key = list(labels).index(usual.id if usual else ""), _key(workspace, f"detour_{hash(result.model)}")
    return splits.ByDeviation(st.selectbox("Group A has", labels, index, labels.__getitem__, key) or None)


def _second_log(workspace: Workspace) -> Source | None:
    titles = {id: title for id, title in workspace.menu.items() if id != workspace.view.source.id}
    key, last = _key(workspace, "log"), workspace.view.split

    def receive(name: str, content: bytes) -> None:
        workspace.uploads.keep(source := workspace.uploads.receive(name, content))
        st.session_state[key] = source.id

    st.session_state.setdefault(key, last.id if isinstance(last, Source) and last.id in titles else None)
    label = "Group A is this log, and group B"
    chosen = st.selectbox(label, titles, None, titles.__getitem__, key, placeholder="Choose a log", width=WIDE)
    upload_menu("Upload another", "upload", "It gets the same filters", receive, key="second_log", megabytes=None)
    if chosen and not workspace.find(chosen):
        st.warning("That upload is no longer on the server. Please upload it again.")
    return workspace.find(chosen) if chosen else None


class Form(NamedTuple):
    show: Callable[[Workspace], Split | Narrowing | Source | None]
    gives: tuple[type, ...]
    why_off: Callable[[EventLog], str | None] = lambda log: None


FORMS = {
    "Attribute": Form(_attribute, (splits.ByValue, splits.ByAmount), why_no_attributes),
    "Start date": Form(_date, (splits.ByDate,), why_no_times),
    "Duration": Form(_duration, (splits.ByDuration,), why_no_times),
    "Activity": Form(_activity, (splits.ByActivity,)),
    "Deviation": Form(_deviation, (splits.ByDeviation,)),
    "Another log": Form(_second_log, (Source,)),
    CHOSEN_CASES: Form(lambda workspace: workspace.view.split, (Narrowing,)),
}

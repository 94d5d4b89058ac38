"""The widgets for a file's reading options. They start at what the reader decided."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

from pim.log.reading.options import DATE_ORDERS, ReadOptions
from pim.log.reading.preview import Preview

ROLE_TITLES = {
    "case": "Case",
    "activity": "Activity",
    "timestamp": "Time",
    "start_timestamp": "Start time",
    "transition": "Lifecycle",
    "resource": "Resource",
    "order": "Order of ties",
}
ENCODINGS = ("utf-8", "utf-16", *(f"cp{page}" for page in range(1250, 1259)), "shift_jis", "gb18030", "big5", "euc_kr")
SEPARATORS = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar"}
LIFECYCLES = {
    "auto": "Merge if there are starts",
    "merge": "Merge start and complete",
    "ignore": "Each row is an event",
    "split": "Name plus lifecycle",
}
DATES = {"": "Detect"} | {order: order.replace("-", " ").capitalize() for order in DATE_ORDERS}
ROWS = {"": "Detect", "events": "An event", "cases": "A case with dates", "traces": "A trace"}
BAD_TIMES = {False: "Ask if there are many", True: "Leave those rows out"}
_WITHOUT = {"case": "None: each trace is a case", "timestamp": "None: the order of the file"}


def file_options(options: ReadOptions, seen: Preview, key: str) -> ReadOptions:
    """Which table to take from the file, and how to decode it. What is left alone stays the reader's decision."""
    offered = {
        "member": ("File in the archive", seen.members if len(seen.members) > 1 else ()),
        "sheet": ("Sheet", seen.sheets if len(seen.sheets) > 1 else ()),
        "object_type": ("Object type", seen.object_types if len(seen.object_types) > 1 else ()),
        "encoding": ("Encoding", ENCODINGS if seen.format == "CSV" else ()),
        "separator": ("Separator", tuple(SEPARATORS) if seen.format == "CSV" else ()),
    }
    changes: dict[str, Any] = {}
    with st.container(horizontal=True):
        for name, (label, values) in offered.items():
            if values:
                used = getattr(seen, name)
                values = tuple(dict.fromkeys([*values, used]))
                chosen = st.selectbox(
                    label,
                    values,
                    values.index(used),
                    lambda value: SEPARATORS.get(value, value),
                    key=f"{key}_{name}",
                    accept_new_options=name in ("encoding", "separator"),
                )
                changes[name] = getattr(options, name) if chosen == used else chosen
        if seen.format not in ("XES", "MXML"):
            changes["rows"] = _pick("Each row is", ROWS, options.rows or "", key) or None
    return replace(options, **changes)


def mapping(options: ReadOptions, seen: Preview, key: str) -> ReadOptions:
    """Which column has which role, and how rows become events."""
    chosen: dict[str, Any] = {role: _several(role, seen, key) for role in ("case", "activity", "timestamp")}
    with st.container(horizontal=True):
        chosen |= {role: _one(role, seen, key) for role in ("start_timestamp", "order", "resource")}
    with st.container(horizontal=True):
        chosen["transition"] = _one("transition", seen, key)
        chosen["lifecycle"] = _pick("Starts and completes", LIFECYCLES, options.lifecycle, key)
    with st.container(horizontal=True):
        chosen["date_order"] = _pick("Dates such as 01/02/03", DATES, options.date_order or "", key) or None
        chosen["skip_bad_times"] = _pick("Unreadable times", BAD_TIMES, options.skip_bad_times, key)
    return replace(options, **chosen)


def required_roles(seen: Preview) -> tuple[str, ...]:
    return ("activity",) if seen.format in ("XES", "MXML") else ("case", "activity")


def _several(role: str, seen: Preview, key: str) -> list[str]:
    names = list(dict.fromkeys([*seen.columns, *seen.classifiers * (role == "activity")]))
    hint = "Choose one or more columns" if role in required_roles(seen) else _WITHOUT[role]
    title = ROLE_TITLES[role]
    return st.multiselect(title, names, seen.roles[role], key=f"{key}_{title}", placeholder=hint, select_all=False)


def _one(role: str, seen: Preview, key: str) -> tuple[str, ...]:
    """A date column and a time column that the reader has paired are offered as one."""
    labels: dict[tuple[str, ...], str] = {(): "None"}
    labels |= {(name,): name for name in seen.columns}
    labels.setdefault(seen.roles[role], " + ".join(seen.roles[role]))
    return _pick(ROLE_TITLES[role], labels, seen.roles[role], key)


def _pick(title: str, labels: Mapping[Any, str], present: object, key: str) -> Any:
    return st.selectbox(title, list(labels), list(labels).index(present), labels.__getitem__, key=f"{key}_{title}")

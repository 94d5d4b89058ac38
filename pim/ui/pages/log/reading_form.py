"""The widgets for a file's reading options. They start at what the reader decided."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any
from zoneinfo import available_timezones

import streamlit as st

from pim.log.reading.formats.decoding import ENCODINGS
from pim.log.reading.formats.delimited import SEPARATOR_NAMES
from pim.log.reading.options import DATE_ORDERS, FIELDS, ReadOptions
from pim.log.reading.preview import Preview
from pim.log.reading.times.patterns import EXAMPLE

LIFECYCLES = {
    "auto": "Merge if there are starts",
    "merge": "Merge start and complete",
    "ignore": "Each row is an event",
    "split": "Name plus lifecycle",
}
DATES = {"": "Detect"} | {order: order.replace("-", " ").capitalize() for order in DATE_ORDERS}
ROWS = {"": "Detect", "events": "An event", "cases": "A case with dates", "traces": "A trace"}
TIES = {"": "Ask if unsafe", "listed": "As listed", "reversed": "Reversed"}
BAD_TIMES = {False: "Ask if there are many", True: "Leave those rows out"}
_WITHOUT = {"case": "None: each trace is a case", "timestamp": "None: the order of the file"}


def file_options(options: ReadOptions, seen: Preview, key: str) -> ReadOptions:
    """Ask which table to take from the file, and how to decode it. What is left alone stays the reader's decision."""
    offered = {
        **{name: seen.offered.get(name, ()) for name in ("member", "sheet", "object_type")},
        "encoding": ENCODINGS if seen.format == "CSV" or seen.used.get("encoding", "utf-8") != "utf-8" else (),
        "separator": tuple(SEPARATOR_NAMES) if seen.format == "CSV" else (),
    }
    changes: dict[str, Any] = {}
    with st.container(horizontal=True):
        for name, values in offered.items():
            if len(values) > 1:
                used = seen.used[name]
                values = tuple(dict.fromkeys([*values, used]))
                chosen = st.selectbox(
                    FIELDS[name],
                    values,
                    values.index(used),
                    lambda value: SEPARATOR_NAMES.get(value, value),
                    key=f"{key}_{name}",
                    accept_new_options=name in ("encoding", "separator"),
                )
                changes[name] = getattr(options, name) if chosen == used else chosen
        if seen.format not in ("XES", "MXML", "OCEL"):
            changes["rows"] = _pick("rows", ROWS, options.rows or "", key) or None
    return replace(options, **changes)


def mapping(options: ReadOptions, seen: Preview, key: str) -> ReadOptions:
    """Ask which column has which role, and how rows become events."""
    chosen: dict[str, Any] = {role: _several(role, seen, key) for role in ("case", "activity", "timestamp")}
    with st.container(horizontal=True):
        chosen |= {role: _one(role, seen, key) for role in ("start_timestamp", "resource")}
    with st.container(horizontal=True):
        chosen["order"] = _one("order", seen, key)
        chosen["ties"] = _pick("ties", TIES, options.ties or "", key) or None
    with st.container(horizontal=True):
        chosen["transition"] = _one("transition", seen, key)
        chosen["lifecycle"] = _pick("lifecycle", LIFECYCLES, options.lifecycle, key)
    with st.container(horizontal=True):
        chosen["date_order"] = _pick("date_order", DATES, options.date_order or "", key) or None
        chosen["skip_bad_times"] = _pick("skip_bad_times", BAD_TIMES, options.skip_bad_times, key)
    with st.container(horizontal=True):
        chosen["time_format"] = time_format(options, key) or None
        zone = options.timezone or seen.timezone or ""
        zones = {"": "As in the file"} | {name: name for name in (zone, *_zone_names(), *seen.columns) if name}
        chosen["timezone"] = options.timezone if (picked := _pick("timezone", zones, zone, key)) == zone else picked
    return replace(options, **chosen)


def time_format(options: ReadOptions, key: str) -> str:
    hint = f"A pattern such as {EXAMPLE}, for times that cannot be read without one."
    present, title = options.time_format or "", FIELDS["time_format"]
    return st.text_input(title, present, key=f"{key}_{title}", placeholder="Detect", help=hint).strip()


@cache
def _zone_names() -> list[str]:
    return ["UTC", *sorted(name for name in available_timezones() if "/" in name and not name.startswith("Etc"))]


def required_roles(seen: Preview) -> tuple[str, ...]:
    return ("activity",) if seen.format in ("XES", "MXML") else ("case", "activity")


def _several(role: str, seen: Preview, key: str) -> list[str]:
    names = list(dict.fromkeys([*seen.columns, *seen.classifiers * (role == "activity")]))
    hint = "Choose one or more columns" if role in required_roles(seen) else _WITHOUT[role]
    title = FIELDS[role]
    return st.multiselect(title, names, seen.roles[role], key=f"{key}_{title}", placeholder=hint, select_all=False)


def _one(role: str, seen: Preview, key: str) -> tuple[str, ...]:
    """A date column and a time column that the reader has paired are offered as one."""
    labels: dict[tuple[str, ...], str] = {(): "None"}
    labels |= {(name,): name for name in seen.columns}
    labels.setdefault(seen.roles[role], " + ".join(seen.roles[role]))
    return _pick(role, labels, seen.roles[role], key)


def _pick(option: str, labels: Mapping[Any, str], present: object, key: str) -> Any:
    title = FIELDS[option]
    return st.selectbox(title, list(labels), list(labels).index(present), labels.__getitem__, key=f"{key}_{title}")

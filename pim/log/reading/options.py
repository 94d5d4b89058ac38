"""How to read a log."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from pim.base.errors import InputError

ROLES = ("case", "activity", "timestamp", "start_timestamp", "transition", "resource", "order")
ROW_KINDS = ("events", "cases", "traces")
LIFECYCLE_MODES = ("auto", "merge", "ignore", "split")
DATE_ORDERS = ("day-first", "month-first", "year-first")

TIE_ORDERS = ("listed", "reversed")
# What the app's form calls each option.
FIELDS = {
    "case": "Case",
    "activity": "Activity",
    "timestamp": "Time",
    "start_timestamp": "Start time",
    "transition": "Lifecycle",
    "resource": "Resource",
    "order": "Order of ties",
    "lifecycle": "Starts and completes",
    "date_order": "Dates such as 01/02/03",
    "skip_bad_times": "Unreadable times",
    "time_format": "Time format",
    "timezone": "Time zone",
    "ties": "Other ties",
    "rows": "Each row is",
    "object_type": "Object type",
    "encoding": "Encoding",
    "separator": "Separator",
    "sheet": "Sheet",
    "member": "File in the archive",
}

Names = str | Sequence[str] | None


@dataclass(frozen=True)
class ReadOptions:
    """The user's choices for reading a log. None leaves a decision to the reader.

    A role takes one column name or several, and holds them as a tuple. "" or () says that no column has the role.
    """

    case: Names = None
    activity: Names = None
    timestamp: Names = None  # several columns, such as a date and a time of day, may make one
    lifecycle: str = "auto"
    start_timestamp: Names = None
    transition: Names = None  # the column that says start or complete
    resource: Names = None
    date_order: str | None = None
    skip_bad_times: bool = False
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    member: str | None = None  # of a zip archive
    order: Names = None  # the column that breaks ties in time
    rows: str | None = None  # what the rows of a table are
    object_type: str | None = None  # of an object-centric table: the objects that are the cases
    time_format: str | None = None  # a pattern for `strptime`
    timezone: str | None = None  # of the times that state none: a zone's name, or the column that has it
    ties: str | None = None  # whether events that nothing else orders are taken as listed, or the other way round
    accept_guesses: bool = False  # whether to take what the reader proposes, where it would ask to confirm that

    def __post_init__(self) -> None:
        for role in ROLES:
            given = getattr(self, role)
            if given is not None:
                names = given if isinstance(given, list | tuple) else [given]
                object.__setattr__(self, role, tuple(str(name) for name in names if name != ""))
        for what, given, allowed in (
            ("lifecycle mode", self.lifecycle or "", LIFECYCLE_MODES),
            ("rows", self.rows, ROW_KINDS),
            ("date order", self.date_order, DATE_ORDERS),
            ("ties", self.ties, TIE_ORDERS),
        ):
            if given not in (None, *allowed):
                raise InputError(f"The {what} must be one of {', '.join(allowed)}, not {given!r}.")

    def with_defaults(self, **roles: Any) -> "ReadOptions":
        """Return the options with these columns for the roles that are left open."""
        return replace(self, **{role: names for role, names in roles.items() if getattr(self, role) is None})


def as_confirmed(options: ReadOptions) -> ReadOptions:
    """Migrate the options of settings up to version 2, whose users have seen the log that the reader's guesses gave.

    Where they name the time column, it was read with no column of zones.
    """
    return replace(options, accept_guesses=True, timezone=options.timezone or ("UTC" if options.timestamp else None))


def with_field_names(text: str) -> str:
    """Word a note or a message for a page, where the form's fields stand for the flags. Quoted text stays as it is."""

    def field(found: re.Match[str]) -> str:
        flag, value = found["flag"] or "", found["value"]
        option, value = ("date_order", flag) if flag in DATE_ORDERS else (flag.replace("-", "_"), value)
        if option not in FIELDS:
            return found[0]
        chosen = "" if not value else "no column in " if value == "''" else f"“{value.replace('-', ' ')}” in "
        return f"{chosen}the field “{FIELDS[option]}”"

    values = "|".join(["''", *ROW_KINDS, *LIFECYCLE_MODES, *TIE_ORDERS])
    return re.sub(rf"“[^”]*”|--(?P<flag>[a-z-]+)(?: (?P<value>{values})(?!\w))?", field, text)

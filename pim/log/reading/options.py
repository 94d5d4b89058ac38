"""How to read a log."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from pim.base.errors import InputError

ROLES = ("case", "activity", "timestamp", "start_timestamp", "transition", "resource", "order")
ROW_KINDS = ("events", "cases", "traces")
LIFECYCLE_MODES = ("auto", "merge", "ignore", "split")
DATE_ORDERS = ("day-first", "month-first", "year-first")

Names = str | Sequence[str] | None


@dataclass(frozen=True)
class ReadOptions:
    """None leaves a decision to the reader.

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

    def __post_init__(self) -> None:
        for role in ROLES:
            given = getattr(self, role)
            if given is not None:
                names = given if isinstance(given, list | tuple) else [given]
                object.__setattr__(self, role, tuple(str(name) for name in names if name != ""))
        if self.lifecycle not in LIFECYCLE_MODES:
            raise InputError(f"The lifecycle mode must be one of {', '.join(LIFECYCLE_MODES)}, not {self.lifecycle!r}.")
        if self.rows not in (None, *ROW_KINDS):
            raise InputError(f"The rows must be one of {', '.join(ROW_KINDS)}, not {self.rows!r}.")
        if self.date_order not in (None, *DATE_ORDERS):
            raise InputError(f"The date order must be one of {', '.join(DATE_ORDERS)}, not {self.date_order!r}.")

    def with_defaults(self, **roles: Any) -> "ReadOptions":
        """With these columns for the roles that are left open."""
        return replace(self, **{role: names for role, names in roles.items() if getattr(self, role) is None})

"""An event log in memory."""

import importlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from pim.log.clock import CALENDAR, Clock
from pim.log.variants import Variants


@dataclass(frozen=True, eq=False)
class Cases:
    """The ids, times and attributes of a log's cases, which its variants leave out.

    Case c owns the event rows `offsets[c]:offsets[c + 1]`, in the order of its variant's trace.
    """

    ids: np.ndarray  # text, per case
    variant: np.ndarray  # int32, per case
    offsets: np.ndarray  # int64
    completed: np.ndarray | None  # datetime64 in UTC, per event; None if the log has no times
    started: np.ndarray | None  # the same, NaT where unknown; None if the log has no start times
    case_attributes: pd.DataFrame  # a row per case
    event_attributes: pd.DataFrame  # a row per event
    # The minutes that the file's clock was ahead of UTC: a row per event, for its completion and its start.
    utc_offsets: np.ndarray | None = None
    began: np.ndarray | None = None  # per case, in UTC; only where its first events were merged into a later one
    decimal_comma: bool = False  # whether 1.200 is 1200 in a column whose other values do not show it

    def shown(self, rows: np.ndarray | slice, start: bool = False) -> np.ndarray:
        """Return the completion or start times of these events as the file shows them."""
        times = self.started if start else self.completed
        assert times is not None
        if self.utc_offsets is None:
            return times[rows]
        return times[rows] + self.utc_offsets[rows, int(start)].astype("m8[m]")


@dataclass(frozen=True, eq=False, repr=False)
class EventLog:
    """A log as `pim.read_log` returns it. `notes` says what the reader decided; the other fields are internal."""

    name: str
    variants: Variants
    cases: Cases | None = None  # None where only the variants were kept
    columns: Mapping[str, object] = field(default_factory=dict)  # role, such as "case", to the column that has it
    notes: tuple[str, ...] = ()
    clock: Clock = CALENDAR  # by which all its durations are measured

    def to_pandas(self) -> pd.DataFrame:
        """Return a row for each event, in the order of the traces, with the column names of XES."""
        return _api().to_pandas(self)

    def keep(self, case_ids: Iterable[object]) -> "EventLog":
        """Return a log of only these cases."""
        return _api().keep(self, case_ids)

    def filter(self, kind: str, **fields: Any) -> "EventLog":
        """Return the log after one of the Log page's filters, such as `log.filter("ends_with", activities=["Pay"])`."""
        return _api().filtered(self, kind, fields)

    def __repr__(self) -> str:
        variants = self.variants
        return (
            f"<EventLog {self.name!r}: {variants.case_count:,} cases, {variants.event_count:,} events, "
            f"{len(variants.activities):,} activities, {len(variants):,} variants>"
        )


def _api() -> Any:
    return importlib.import_module("pim.api.logs")  # It is imported late, as it builds on this module.

"""An event log in memory."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from pim.log.variants import Variants


@dataclass(frozen=True, eq=False)
class Cases:
    """What variants leave out: ids, times and attributes.

    Case c owns the event rows `offsets[c]:offsets[c + 1]`, in the order of its variant's trace.
    """

    ids: np.ndarray  # text, per case
    variant: np.ndarray  # int32, per case
    offsets: np.ndarray  # int64
    completed: np.ndarray | None  # datetime64 in UTC, per event; None if the log has no times
    started: np.ndarray | None  # the same, NaT where unknown; None if the log has no start times
    case_attributes: pd.DataFrame  # a row per case
    event_attributes: pd.DataFrame  # a row per event


@dataclass(frozen=True, eq=False, repr=False)
class EventLog:
    """A log as `pim.read_log` returns it. `notes` says what the reader decided; the other fields are internal."""

    name: str
    variants: Variants
    cases: Cases | None = None  # None where only the variants were kept
    columns: Mapping[str, object] = field(default_factory=dict)  # role, such as "case", to the column that has it
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        variants = self.variants
        return (
            f"<EventLog {self.name!r}: {variants.case_count:,} cases, {variants.event_count:,} events, "
            f"{len(variants.activities):,} activities, {len(variants):,} variants>"
        )

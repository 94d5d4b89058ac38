"""What one visitor has clicked, switched on and pinned."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pim.explanation.kinds import Kind
from pim.log.event_log import EventLog
from pim.log.selection import keep_variants
from pim.model.tree import ProcessTree


class Layer(StrEnum):
    COUNTS = "Counts"
    MEDIAN = "Median times"
    MEAN = "Mean times"
    WEAK = "Weakly supported blocks"

    @property
    def statistic(self) -> str | None:
        """The field of `Spread` that a time view shows."""
        return {Layer.MEDIAN: "median", Layer.MEAN: "mean"}.get(self)


@dataclass(frozen=True, eq=False)
class Narrowing:
    whole_log: EventLog
    variants: np.ndarray  # of the whole log
    reasons: tuple[str, ...]

    @cached_property
    def log(self) -> EventLog:
        return keep_variants(self.whole_log, np.isin(np.arange(len(self.whole_log.variants)), self.variants))


class NamedModel(NamedTuple):
    tree: ProcessTree
    name: str


@dataclass
class Choices:
    log_name: str = ""
    fingerprint: str = ""
    # The Explore page.
    selected: str | None = None
    layer: Layer = Layer.COUNTS
    narrowing: Narrowing | None = None
    pin: NamedModel | None = None
    stepping: bool = False
    # The Deviations page.
    own_model: NamedModel | None = None
    deviation: str | None = None
    kind: Kind | None = None
    search: str = ""
    variant: int = 0

    def follow(self, log: EventLog) -> None:
        """Forget what cannot apply to this log. Models outlast filters, as they are aligned anew."""
        if log.name != self.log_name:
            self.selected = self.pin = self.deviation = self.kind = None
            self.search = ""
        if log.variants.fingerprint != self.fingerprint:
            self.narrowing, self.variant = None, 0
        self.log_name, self.fingerprint = log.name, log.variants.fingerprint

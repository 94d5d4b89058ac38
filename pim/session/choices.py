"""What one visitor has clicked, switched on and pinned."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pim.explanation.kinds import Kind
from pim.log.event_log import EventLog
from pim.log.selection import keep_variants
from pim.model.files import ModelFile
from pim.model.tree import ProcessTree
from pim.session.picture_room import USUAL_WINDOW, Size


class Layer(StrEnum):
    COUNTS = "Counts"
    MEDIAN = "Median times"
    MEAN = "Mean times"
    WEAK = "Weakly supported blocks"
    FALSE = "False statements"

    @property
    def statistic(self) -> str | None:
        """The field of `Spread` that a time view shows."""
        return {Layer.MEDIAN: "median", Layer.MEAN: "mean"}.get(self)


@dataclass(frozen=True, eq=False)
class Narrowing:
    whole_log: EventLog
    variants: np.ndarray  # of the whole log
    reasons: tuple[str, ...]  # each goes on from “Cases that”

    @cached_property
    def log(self) -> EventLog:
        return keep_variants(self.whole_log, np.isin(np.arange(len(self.whole_log.variants)), self.variants))


class NamedModel(NamedTuple):
    tree: ProcessTree
    name: str


class OpenCase(NamedTuple):
    id: str | None  # None where only the variants were kept
    variant: int


@dataclass
class Choices:
    log_name: str = ""
    fingerprint: str = ""
    window: Size = USUAL_WINDOW
    doubted: str | None = None  # the activity whose entry is open in the list of false statements
    # The Explore page.
    selected: str | None = None
    unfolded: str | None = None  # a fold, from a click on it until the panel closes
    case: OpenCase | None = None  # whose token was clicked
    layer: Layer = Layer.COUNTS
    narrowing: Narrowing | None = None
    pin: NamedModel | None = None
    stepping: bool = False
    # The Deviations page.
    own_model: ModelFile | None = None
    pool: str | None = None  # of that model; None for the one that matches the log best
    deviation: str | None = None
    kind: Kind | None = None
    search: str = ""
    variant: int = 0

    @property
    def needs_panel(self) -> bool:
        return bool(self.selected or self.case or self.narrowing or self.pin or self.layer is not Layer.COUNTS)

    def follow(self, log: EventLog) -> None:
        """Forget what cannot apply to this log. Models outlast filters, as they are aligned anew."""
        if log.name != self.log_name:
            self.selected = self.doubted = self.pin = self.deviation = self.kind = None
            self.search = ""
        if log.variants.fingerprint != self.fingerprint:
            self.narrowing, self.case, self.variant = None, None, 0
        self.log_name, self.fingerprint = log.name, log.variants.fingerprint

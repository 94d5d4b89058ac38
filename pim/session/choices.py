"""What one visitor has clicked, switched on and pinned."""

from collections.abc import Hashable
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pim.conformance.result import Conformance
from pim.editing.edits import Edit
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


class Proposal(NamedTuple):
    """An edit that has not been made, with the log aligned to the model before and after it."""

    edit: Edit
    before: Conformance
    after: Conformance


@dataclass
class Choices:
    log_name: str = ""
    fingerprint: str = ""
    window: Size = USUAL_WINDOW
    doubted: str | None = None  # the activity whose entry is open in the list of false statements
    _preview: tuple[Proposal, Hashable] | None = None  # with what the panel was about when it offered that
    # The Explore page.
    selected: str | None = None
    unfolded: str | None = None  # a fold, from a click on it until the panel closes
    case: OpenCase | None = None  # whose token was clicked
    layer: Layer = Layer.COUNTS
    narrowing: Narrowing | None = None
    pin: NamedModel | None = None
    stepping: bool = False
    editing: str | None = None  # the part whose panel shows the form for edits
    # The Deviations page.
    own_model: ModelFile | None = None
    pool: str | None = None  # of that model; None for the one that matches the log best
    deviation: str | None = None
    kind: Kind | None = None
    search: str = ""
    variant: int = 0
    # The Groups page.
    compares_waits: bool = False
    difference: str | None = None  # one of its parts

    @property
    def needs_panel(self) -> bool:
        return bool(self.selected or self.case or self.narrowing or self.pin or self.layer is not Layer.COUNTS)

    def preview(self, proposal: Proposal | None) -> None:
        self._preview = (proposal, self._topic) if proposal else None

    def previewed(self, result: Conformance | None) -> Proposal | None:
        """The edit that the picture shows in place of this model. It ends once the model or the panel changes."""
        if not (self._preview and result):
            return None
        proposal, topic = self._preview
        is_same_log = proposal.before.variants.fingerprint == result.variants.fingerprint
        if topic == self._topic and proposal.before.model == result.model and is_same_log:
            return proposal
        self._preview = None
        return None

    @property
    def _topic(self) -> Hashable:
        return self.selected, self.editing, self.doubted, self.deviation, self.layer, self.kind, self.search

    def follow(self, log: EventLog) -> None:
        """Forget what cannot apply to this log. Models outlast filters, as they are aligned anew."""
        if log.name != self.log_name:
            self.selected = self.doubted = self.pin = self.deviation = self.kind = None
            self.search = ""
        if log.variants.fingerprint != self.fingerprint:
            self.narrowing, self.case, self.variant = None, None, 0
        self.log_name, self.fingerprint = log.name, log.variants.fingerprint

"""What one visitor has clicked, unfolded and pinned. Unlike the view, none of it is in the address."""

from collections.abc import Hashable
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal, NamedTuple

from pim.conformance.result import Conformance
from pim.editing.edits import Edit
from pim.explanation.kinds import DeviationKind
from pim.explanation.rules import Outcome, Rule
from pim.log.event_log import EventLog
from pim.log.filters import Filter
from pim.log.variants import Variants
from pim.model.tree import ProcessTree
from pim.session.picture_room import USUAL_WINDOW, Size


class Layer(StrEnum):
    COUNTS = "Counts"
    MEDIAN = "Median times"
    MEAN = "Mean times"
    WEAK = "Weakly supported blocks"
    FALSE = "False statements"
    REFINEMENT = "What refinement changed"

    @property
    def statistic(self) -> str | None:
        """Return the field of `Spread` that a time view shows, or None for the other layers."""
        return {Layer.MEDIAN: "median", Layer.MEAN: "mean"}.get(self)


class NamedModel(NamedTuple):
    tree: ProcessTree
    name: str


class OpenCase(NamedTuple):
    id: str | None  # None where only the variants were kept
    variant: int


@dataclass(frozen=True, kw_only=True)
class LogEdit(Edit):
    """A change to the log that is offered like an edit. `tree` is the model of the changed `log`."""

    added_filters: tuple[Filter, ...]
    log: EventLog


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
    open_statement: str | None = None  # the activity whose entry is open in the list of false statements
    _preview: tuple[Proposal, Hashable] | None = None  # with what the panel was about when it offered that
    # The Explore page.
    selected: str | None = None
    unfolded: str | None = None  # a fold, from a click on it until the panel closes
    case: OpenCase | None = None  # whose token was clicked
    layer: Layer = Layer.COUNTS
    pin: NamedModel | None = None
    stepping: bool = False
    editing: str | None = None  # the part whose panel shows the form for edits
    # The Deviations page.
    deviation: str | None = None
    kind: DeviationKind | None = None
    search: str = ""
    rule: Rule | None = None  # the one whose outcomes are shown
    outcome: Outcome = "broken"
    rule_ends: tuple[str | None, str | None] | None = None  # the activities of a rule that is being made
    # The Log page.
    case_to_open: str | None = None  # the id whose link was clicked
    # The Groups page.
    aspect: Literal["shares", "waits", "attributes"] = "shares"
    difference: str | None = None  # one of its parts

    @property
    def needs_panel(self) -> bool:
        return bool(self.selected or self.case or self.pin or self.layer is not Layer.COUNTS)

    def preview(self, proposal: Proposal | None) -> None:
        self._preview = (proposal, self._topic) if proposal else None

    def previewed(self, variants: Variants, tree: ProcessTree) -> Edit | None:
        """Return the edit that the picture shows in place of this model. It ends once the model or panel changes."""
        if self._preview:
            (edit, before, _), topic = self._preview
            if topic == self._topic and before.model == tree and before.variants.fingerprint == variants.fingerprint:
                return edit
        self._preview = None
        return None

    @property
    def _topic(self) -> Hashable:
        return self.selected, self.editing, self.open_statement, self.deviation, self.layer, self.kind, self.search

    def follow(self, log: EventLog) -> None:
        """Forget what cannot apply to this log. Models outlast filters, as they are aligned anew."""
        if log.name != self.log_name:
            self.selected = self.open_statement = self.pin = self.deviation = self.kind = None
            self.search, self.rule_ends = "", None
        if log.variants.fingerprint != self.fingerprint:
            self.case = None
        self.log_name, self.fingerprint = log.name, log.variants.fingerprint

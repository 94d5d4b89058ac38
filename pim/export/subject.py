"""What gets exported."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from pim.base.errors import InputError
from pim.conformance.result import Conformance
from pim.conformance.selection import DEFAULT_PATHS, Selection, select_detours
from pim.drawing import layers
from pim.drawing.edit_marks import edit_marks
from pim.drawing.links import Links, links_of
from pim.drawing.marks import Arc, LegendEntry, Mark
from pim.drawing.picture import draw
from pim.editing.steering import UNSTEERED, Steering
from pim.explanation.replay import LogReplay
from pim.explanation.rules import RuleCheck
from pim.log.event_log import EventLog
from pim.model.diagram import Model


@dataclass(frozen=True, eq=False)
class Subject:
    """A model, the log that was aligned with it, and how the two are shown. Most of the fields go to `draw`."""

    model: Model
    conformance: Conformance | None = None
    log: EventLog | None = None
    settings: Mapping[str, object] = field(default_factory=dict)  # for the report, such as {"Percentile": 99.5}
    paths: int | None = DEFAULT_PATHS
    row_width: float | None = None
    marks: Mapping[str, Mark] | None = None
    legend_entries: Sequence[LegendEntry] = ()
    links: Links | None = None
    chosen: str | None = None
    unfolded: str | None = None
    steering: Steering = UNSTEERED  # what was done to the model by hand
    arcs: Sequence[Arc] = ()
    rules: Sequence[RuleCheck] = ()  # for the report
    title: str = ""
    shares: bool = False  # whether shares of the cases take the place of counts

    @cached_property
    def selection(self) -> Selection:
        if self.conformance is None:
            return Selection()
        return select_detours(self.conformance, self.paths, self.chosen, self.unfolded)

    @property
    def edit_note(self) -> str:
        """Return the sentences that say how the model was edited, if it was."""
        if not self.steering.has_edits:
            return ""
        return " ".join(["Edited by hand in PIM Explorer.", *(f"{change}." for change in self.steering.changes)])

    @property
    def model_name(self) -> str:
        return "model, edited by hand" if self.steering.has_edits else "model"

    @property
    def layout_links(self) -> Links:
        return links_of(self.conformance) if self.links is None else self.links

    @cached_property
    def picture(self) -> str:
        marks, legend_entries = edit_marks(self.model, self.selection, self.steering, self.marks or {})
        return draw(
            self.model,
            self.conformance,
            paths=self.selection,
            links=self.links,
            row_width=self.row_width,
            marks=marks,
            legend_entries=[*self.legend_entries, *legend_entries],
            arcs=self.arcs,
            title=self.title,
            shares=layers.shares(LogReplay(*self.aligned()), self.selection)
            if self.shares and self.conformance
            else None,
        )

    def aligned(self) -> tuple[EventLog, Conformance]:
        if self.log is None or self.conformance is None:
            raise InputError("This export needs a log that is aligned with the model.")
        return self.log, self.conformance

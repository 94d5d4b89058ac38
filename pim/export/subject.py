"""What gets exported."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from pim.base.errors import InputError
from pim.conformance.result import Conformance
from pim.conformance.selection import DEFAULT_PATHS, Selection, select_detours
from pim.drawing.links import Links, links_of
from pim.drawing.marks import LegendEntry, Mark
from pim.drawing.picture import draw
from pim.log.event_log import EventLog
from pim.log.filters import ChosenVariants
from pim.model.diagram import Model


@dataclass(frozen=True, eq=False)
class Subject:
    """A model, the log that was aligned with it, and how the two are shown. The fields from `paths` on go to `draw`."""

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

    @cached_property
    def selection(self) -> Selection:
        if self.conformance is None:
            return Selection()
        return select_detours(self.conformance, self.paths, self.chosen, self.unfolded)

    @property
    def layout_links(self) -> Links:
        return links_of(self.conformance) if self.links is None else self.links

    @cached_property
    def picture(self) -> str:
        return draw(
            self.model,
            self.conformance,
            paths=self.selection,
            links=self.links,
            row_width=self.row_width,
            marks=self.marks,
            legend_entries=self.legend_entries,
        )

    def aligned(self) -> tuple[EventLog, Conformance]:
        """The alignment and its cases, which in a narrowed view are only some of the log's."""
        if self.log is None or self.conformance is None:
            raise InputError("This export needs a log that is aligned with the model.")
        variants = self.conformance.variants
        if len(variants) == len(self.log.variants):
            return self.log, self.conformance
        return ChosenVariants(tuple(map(variants.trace, range(len(variants))))).apply(self.log), self.conformance

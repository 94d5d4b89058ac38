"""What the API returns besides logs and trees. Each shows itself in a notebook's cell."""

from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import Any

import pandas as pd

from pim.base.wording import score
from pim.conformance import result as internal
from pim.conformance.overlay import Deviation
from pim.conformance.statements import FalseStatement
from pim.drawing import picture
from pim.explanation.replay import LogReplay
from pim.export.records import detour_records
from pim.export.tables import case_table, wait_table
from pim.log.event_log import EventLog
from pim.model.diagram import Model
from pim.model.files import ModelFile


class Picture(str):
    """SVG text, which a notebook shows as the picture."""

    def _repr_svg_(self) -> str:
        return str(self)

    def _repr_pretty_(self, printer: Any, _is_cycle: bool) -> None:
        printer.text(f"<SVG text of {len(self):,} characters>")


@dataclass(frozen=True, repr=False)
class OwnModel:
    """A model file, as `pim.read_model` returns it. What it means depends on the log that it is aligned with."""

    _file: ModelFile
    _pool: str | None

    def _alone(self) -> Model:
        return self._file.for_log((), self._pool).model

    def _repr_svg_(self) -> str:
        return picture.draw(self._alone())

    def __repr__(self) -> str:
        return f"<Model {self._file.name!r}>"


class Conformance:
    """The result of `pim.align`: measures, and tables of the cases, their detours and their waits."""

    def __init__(self, log: EventLog, result: internal.Conformance, notes: tuple[str, ...] = ()) -> None:
        self._log, self._result = log, result
        self.notes: tuple[str, ...] = (*notes, *result.notes)
        self.cost: int = result.cost
        self.fitness: float = result.fitness
        self.precision: float = result.precision
        self.f_score: float = result.f_score
        self.fitting_cases: int = result.fitting_cases
        self.event_coverage: float = result.event_coverage
        self.exact: bool = result.exact

    @property
    def deviations(self) -> list[Deviation]:
        """Return every yellow path, most cases first."""
        return self._result.deviations

    @property
    def false_statements(self) -> list[FalseStatement]:
        return self._result.false_statements

    @property
    def cases(self) -> pd.DataFrame:
        """Return a row for each case, with its cost, fitness, times and attributes."""
        return case_table(self._log, self._result)

    @property
    def detours(self) -> pd.DataFrame:
        """Return a row for each way in which cases leave the model, most cases first, with the ids of those cases."""
        table = pd.DataFrame(
            detour_records(self._result), columns=["sentence", "kind", "cases", "occurrences", "paths"]
        )
        if (cases := self._log.cases) is None:
            return table.assign(case_ids=None)
        rows = (sorted(self._replay.cases_of(detour.variants).tolist()) for detour in self._result.detours)
        return table.assign(case_ids=pd.Series([cases.ids[each].tolist() for each in rows], dtype=object))

    @property
    def waits(self) -> pd.DataFrame:
        """Return a row for each two activities of which one enabled the other, with the waits in seconds."""
        return wait_table(self._log, self._result)

    @cached_property
    def _replay(self) -> LogReplay:
        return LogReplay(self._log, self._result)

    def _summary(self) -> str:
        fitting = f"{self.fitting_cases:,} of {self._log.variants.case_count:,} cases fit"
        return f"fitness {score(self.fitness)}, precision {score(self.precision)}, {fitting}"

    def _repr_html_(self) -> str:
        svg = picture.draw(self._result.model, self._result).replace(
            "<svg ", '<svg style="max-width:100%;height:auto" ', 1
        )
        return f"<p>{escape(self._summary().capitalize())}.</p>{svg}"

    def __repr__(self) -> str:
        return f"<Conformance: {self._summary()}>"

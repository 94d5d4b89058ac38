"""What the Log page works out about a log, kept until the log or its filters change."""

from dataclasses import dataclass, field
from functools import cached_property
from uuid import uuid4

import pandas as pd

from pim.drawing.chevrons import activity_colours, short_codes
from pim.log import resources
from pim.log.event_log import EventLog
from pim.log.listings import case_attributes
from pim.log.stages import Stage, stages
from pim.log.summary import Summary
from pim.log.tally import Tally


@dataclass(frozen=True, eq=False)
class LogSummary(Summary):
    full_log: EventLog
    key: str = field(default_factory=lambda: uuid4().hex)  # part of the keys of widgets that choose within the log
    _stages: dict[tuple[str, ...], list[Stage]] = field(default_factory=dict)  # of the last milestones

    @cached_property
    def colours(self) -> dict[str, str]:
        """Return each activity's colour. It comes from the full log, so it stays the same under any filter.

        A group of activities takes over a colour that is no longer in use.
        """
        usual, present = activity_colours(self.full_log.variants), activity_colours(self.log.variants)
        if present.keys() <= usual.keys():
            return usual
        unused = (colour for name, colour in usual.items() if name not in present)
        return {name: usual.get(name) or next(unused) for name in present}

    @cached_property
    def codes(self) -> dict[str, str]:
        return short_codes(self.colours)

    @cached_property
    def case_attributes(self) -> dict[str, pd.Series]:
        return case_attributes(self.log)

    @cached_property
    def work(self) -> Tally:
        return resources.work(self.log)

    @cached_property
    def handovers(self) -> Tally:
        return resources.handovers(self.log)

    def stages(self, milestones: tuple[str, ...]) -> list[Stage]:
        if milestones not in self._stages:
            self._stages.clear()
            self._stages[milestones] = stages(self.log, milestones)
        return self._stages[milestones]

"""What the Log page works out about a log, kept until the log or its filters change."""

from dataclasses import dataclass, field
from functools import cached_property
from uuid import uuid4

from pim.drawing.chevrons import activity_colours, short_codes
from pim.log.event_log import EventLog
from pim.log.summary import Summary


@dataclass(frozen=True, eq=False)
class LogSummary(Summary):
    full_log: EventLog
    key: str = field(default_factory=lambda: uuid4().hex)  # part of the keys of widgets that choose within the log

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

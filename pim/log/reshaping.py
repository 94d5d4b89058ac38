"""A reshaping: the activities to hide and those to split."""

from typing import NamedTuple

from pim.log.filters import Filter, HiddenActivities, SplitActivities

Names = tuple[str, ...]


class Reshaping(NamedTuple):
    """Hiding comes first, so that no part is named after a hidden activity."""

    hide: Names = ()
    split: Names = ()

    @property
    def filters(self) -> tuple[Filter, ...]:
        return tuple(step for step in (HiddenActivities(self.hide), SplitActivities(self.split)) if step.activities)

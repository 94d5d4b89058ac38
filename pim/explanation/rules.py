"""Rules between two activities, such as "Treat within 1 h of Triage", and how the cases of a log meet them."""

import math
from dataclasses import dataclass
from typing import Literal

from pim.base.errors import InputError
from pim.base.wording import duration, quoted, short


@dataclass(frozen=True)
class Rule:
    """A case that has the activity `first` should go on to the activity `then`."""

    first: str
    then: str
    within: float | None = None  # seconds
    resource: Literal["any", "same", "other"] = "any"
    last: tuple[str, ...] = ()  # Of these activities the last event of a case counts, and otherwise the first.

    def __post_init__(self) -> None:
        if self.first == self.then:
            raise InputError(f"A rule needs two different activities, and this one has {quoted(self.first)} twice.")
        if self.within is not None and not 0 <= self.within < math.inf:
            raise InputError("The time limit of a rule must be a number that is not negative.")
        if strangers := [name for name in self.last if name not in (self.first, self.then)]:
            raise InputError(f"{quoted(strangers[0])} is not one of the two activities of the rule.")

    @property
    def label(self) -> str:
        """Return what the rule demands, in a few words for its arc on the model."""
        demands = [] if self.within is None else [f"within {duration(self.within, precise=True)}"]
        demands += {"any": [], "same": ["same resource"], "other": ["another resource"]}[self.resource]
        return ", ".join(demands) or "follows"

    def describe(self) -> str:
        first, then = ("last " * (name in self.last) + short(name) for name in (self.first, self.then))
        when = "after" if self.within is None else f"within {duration(self.within, precise=True)} of"
        who = {"any": "", "same": ", by the same resource", "other": ", by another resource"}[self.resource]
        return f"{then} {when} {first}{who}"

"""Opening a log: reading and filtering it in the background, while the log before it stays on screen."""

import logging
from dataclasses import dataclass, replace
from typing import NamedTuple

from pim.base.errors import ChoiceNeeded, InputError
from pim.base.progress import Progress
from pim.editing.steering import position_mark
from pim.explanation.rules import log_for_rules
from pim.log.case_set import CaseSet
from pim.log.event_log import EventLog
from pim.log.filters import apply_filters
from pim.log.reading.options import ReadOptions
from pim.session import results
from pim.session.narrowing import Narrowing
from pim.session.store import STORE
from pim.session.view import View


class Logs(NamedTuple):
    full: EventLog  # as it was read
    whole: EventLog  # after the filters; the model is mined from it
    shown: EventLog  # after the narrowing too; this is what the pages show


@dataclass(frozen=True, eq=False)
class Attempt:
    """A view whose log is being opened, or could not be opened: then `error` says why."""

    view: View
    error: InputError | None = None

    @property
    def is_asking(self) -> bool:
        """Tell whether the reader has a question, or has refused an answer, so that the visitor can give another."""
        is_answer = self.view.reading != ReadOptions() and not self.view.filters
        return isinstance(self.error, ChoiceNeeded) or (self.error is not None and is_answer)

    def read(self, progress: Progress) -> tuple[EventLog, EventLog]:
        """Return the log before and after the filters."""
        full = results.log(self.view.source, self.view.reading, progress)
        return full, apply_filters(full, self.view.filters)

    def refused(self, error: Exception) -> "Attempt":
        """Whatever goes wrong with a new log, the visitor gets a sentence and keeps a working page."""
        name = self.view.source.name
        if isinstance(error, MemoryError):
            error = InputError(f"There is not enough memory for {name}; make a variant table with pim variants.")
        if not isinstance(error, InputError):
            logging.getLogger(__name__).error("Reading failed", exc_info=error)
            error = InputError(f"{name} could not be read, because of a fault that the server's terminal describes.")
        return replace(self, error=error)


def rule_log(view: View, full: EventLog, whole: EventLog) -> EventLog:
    """Return the log on which rules are checked: the cases that the filters choose, with all their events."""
    if not view.filters:
        return whole
    return STORE.get(("rule log", whole), lambda _: log_for_rules(full, view.filters, whole))


def cases_of(narrowing: Narrowing, view: View, full: EventLog, whole: EventLog) -> CaseSet:
    events = rule_log(view, full, whole) if narrowing.outcomes else whole
    return STORE.get(("narrowed", whole, narrowing), lambda _: narrowing.cases(whole, events))


def suited_to(view: View, full: EventLog, whole: EventLog) -> View:
    """Drop a narrowing of other cases than these, and read a top k that leaves nothing out as "all"."""
    if view.narrowing and not cases_of(view.narrowing, view, full, whole).size:
        view = replace(view, narrowing=None)
    if view.top_k and view.top_k >= max(len(full.variants.activities), len(whole.variants.activities)):
        is_pinned = view.steering.mined == position_mark(view.percentile, view.top_k)
        steering = view.steering.pinned_at(view.percentile, None) if is_pinned else view.steering
        view = replace(view, top_k=None, steering=steering)
    return view

"""Rules between two activities, such as "Treat within 1 h of Triage", and how the cases of a log meet them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, get_args

import numpy as np
import pandas as pd

from pim.base.errors import InputError
from pim.base.wording import DAY, counted, listed, named, quoted, share, short
from pim.log.case_set import CaseSet, Moment
from pim.log.elapsed import elapsed
from pim.log.event_log import EventLog
from pim.log.filters import Filter, GroupedActivities, apply_filters
from pim.log.resources import event_resources
from pim.log.summary import why_no_cases, why_no_times
from pim.log.variants import Variants

Outcome = Literal["met", "broken", "before", "never", "unknown"]
OUTCOMES: tuple[Outcome, ...] = get_args(Outcome)
MET, BROKEN, BEFORE, NEVER, UNKNOWN = range(len(OUTCOMES))
ABSENT = -1  # the outcome of a case that lacks the first activity, and the position of an activity that a trace lacks
UNITS = {"s": 1, "m": 60, "h": 3600, "d": DAY}
# These are kinds of filter: those that rules look past, those that keep every case, and those that drop some events.
RESHAPING = {"hidden_activities", "kept_activities", "split_activities"}
RELABELLING = {"grouped_activities", "working_hours"}
TRIMMING = {"cut_cases", "hidden_events"}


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
        demands = [] if self.within is None else [f"within {_limit_in_words(self.within)}"]
        demands += {"any": [], "same": ["same resource"], "other": ["another resource"]}[self.resource]
        return ", ".join(demands) or "follows"

    def describe(self) -> str:
        first, then = (short(name) + " (last)" * (name in self.last) for name in (self.first, self.then))
        when = "after" if self.within is None else f"within {_limit_in_words(self.within)} of"
        who = {"any": "", "same": ", by the same resource", "other": ", by another resource"}[self.resource]
        return f"{then} {when} {first}{who}"


@dataclass(frozen=True, eq=False)
class RuleCheck:
    """The outcome of a rule for each case of a log, or for each variant if the log holds only variants."""

    rule: Rule
    log: EventLog
    outcomes: np.ndarray  # indices into OUTCOMES, or ABSENT
    seconds: np.ndarray  # from the first activity to the second; NaN unless both came, in that order and with times
    rows: tuple[np.ndarray, np.ndarray]  # of the two events, where a case has them

    @cached_property
    def counts(self) -> dict[Outcome, int]:
        """Return the cases of each outcome. The outcome "unknown" is listed only if a case has it."""
        weights = None if self.log.cases else self.log.variants.counts
        counts = np.bincount(self.outcomes + 1, weights, len(OUTCOMES) + 1)[1:].astype(int).tolist()
        return {name: count for name, count in zip(OUTCOMES, counts, strict=True) if count or name != "unknown"}

    @property
    def case_count(self) -> int:
        return sum(self.counts.values())

    @property
    def titles(self) -> dict[Outcome, str]:
        then = short(self.rule.then)
        titles = "Met", "Broken", f"{then} came first", f"{then} never came", "A time or resource is missing"
        return {name: title for name, title in zip(OUTCOMES, titles, strict=True) if name in self.counts}

    @property
    def sentence(self) -> str:
        counts, cases, then = self.counts, self.case_count, short(self.rule.then)
        phrases = "met in {}", "broken in {}", "{1} came first in {0}", "{1} never came in {0}", "{} cannot be judged"
        parts = [
            phrase.format(f"{count:,} ({share(count, cases)})", then)
            for phrase, (name, count) in zip(phrases, counts.items(), strict=False)
            if count or name in ("met", "broken")
        ]
        return f"{self.rule.describe()}. Of {counted(cases, 'case')} with {short(self.rule.first)}: {listed(parts)}."

    def cases(self, outcome: Outcome) -> CaseSet:
        """Return the cases of an outcome. Those that met the rule are set against those that broke it."""
        code, rule = OUTCOMES.index(outcome), quoted(self.rule.describe(), 160)
        first, then = quoted(self.rule.first), quoted(self.rule.then)
        reasons = (
            f"meet {rule}",
            f"break {rule}",
            f"have {then} before {first}",
            f"have {first} and no {then}",
            f"cannot be judged on {rule}",
        )
        among = np.isin(self.outcomes, (MET, BROKEN)) & (code in (MET, BROKEN))
        population, moment = "cases that meet or break the rule", Moment(self.rule.first, self.rows[0])
        if not (among & (self.outcomes != code)).any():
            among, population = self.outcomes != ABSENT, f"cases with {short(self.rule.first)}"
        return CaseSet(self.log, self.outcomes == code, reasons[code], among, population, moment)

    def table(self) -> pd.DataFrame:
        """Return a row for each case that has the first activity."""
        if self.log.cases is None:
            raise InputError(f"There is no list of cases. {why_no_cases(self.log)}")
        own = self.outcomes != ABSENT
        table = {"case_id": self.log.cases.ids[own], "outcome": np.array(OUTCOMES)[self.outcomes[own]]}
        table |= {"seconds": self.seconds[own], "clock": self.log.clock.name}
        if (resources := event_resources(self.log)) is not None:
            table["first_resource"] = resources.take(self.rows[0][own])
            then = np.where(self.outcomes == NEVER, -1, self.rows[1])[own]
            table["then_resource"] = resources.take(then, allow_fill=True)
        return pd.DataFrame(table)


def check_rule(log: EventLog, rule: Rule) -> RuleCheck:
    """Judge each case that has the rule's first activity. Raises InputError if the log lacks what the rule asks about.

    The time between two events runs from one's completion to the other's. The limit itself is still within the limit.
    """
    cases, resources, untimed = log.cases, event_resources(log), why_no_times(log)
    if rule.within is not None and untimed:
        raise InputError(f"A time limit cannot be checked. {untimed}")
    if rule.resource != "any" and resources is None:
        raise InputError("This log has no resources. Choose their column on the Log page, or with --resource.")
    first, then = (_positions(log.variants, name, name in rule.last) for name in (rule.first, rule.then))
    outcomes = np.select([first == ABSENT, then == ABSENT, then < first], [ABSENT, NEVER, BEFORE], MET)
    if cases is None:
        return RuleCheck(rule, log, outcomes, np.full(len(outcomes), np.nan), (first, then))
    outcomes, first, then = outcomes[cases.variant], *(cases.offsets[:-1] + at[cases.variant] for at in (first, then))
    judged, seconds = np.flatnonzero(outcomes == MET), np.full(len(outcomes), np.nan)
    broken, unknown = np.zeros((2, len(judged)), bool)
    if cases.completed is not None:
        seconds[judged] = elapsed(log, first[judged], then[judged])
    if rule.within is not None:
        broken, unknown = seconds[judged] > rule.within, np.isnan(seconds[judged])
    if rule.resource != "any" and resources is not None:
        one, other = resources.codes[first[judged]], resources.codes[then[judged]]
        is_named = (one >= 0) & (other >= 0)
        broken, unknown = broken | is_named & ((one == other) != (rule.resource == "same")), unknown | ~is_named
    outcomes[judged] = np.select([broken, unknown], [BROKEN, UNKNOWN], MET)
    return RuleCheck(rule, log, outcomes, seconds, (first, then))


def _positions(variants: Variants, activity: str, last: bool) -> np.ndarray:
    """Return where in each variant the activity occurs first, or last."""
    positions = np.full(len(variants), ABSENT)
    if activity in variants.activities:
        events = np.flatnonzero(variants.events == variants.activities.index(activity))[:: -1 if last else 1]
        owners, firsts = np.unique(np.searchsorted(variants.offsets, events, "right") - 1, return_index=True)
        positions[owners] = events[firsts] - variants.offsets[owners]
    return positions


def check_activities(rule: Rule, full: EventLog, filters: Sequence[Filter] = ()) -> None:
    """Refuse a rule about an activity that is misspelled, or that a filter has merged into a group."""
    known = list(full.variants.activities)
    for step in filters:
        renamed = step.new_names(known) if isinstance(step, GroupedActivities) else {}
        known = list(dict.fromkeys(renamed.get(name, name) for name in known))
    for name in (rule.first, rule.then):
        if name not in known:
            raise InputError(f"This log has no activity {quoted(name)}. It has {named(known, most=30)}.")


def log_for_rules(full: EventLog, filters: Sequence[Filter], filtered: EventLog) -> EventLog:
    """Return the cases that the filters choose, with all their events: hiding and splitting do not change a rule."""
    if not any(step.kind in RESHAPING for step in filters):
        return filtered
    choosing = max((n for n, step in enumerate(filters, 1) if step.kind not in RESHAPING | RELABELLING), default=0)
    later = [step for step in filters[choosing:] if step.kind in RELABELLING]
    chosen = apply_filters(full, [*filters[:choosing], *later])
    if chosen.cases is None or not any(step.kind in RESHAPING for step in filters[:choosing]):
        return chosen
    restored = full
    for step in filters:
        if step.kind in RELABELLING | TRIMMING and (after := step.apply(restored)).variants.event_count:
            restored = after  # A cut at a part of a split activity would leave nothing.
    return CaseSet.everything(chosen).in_log(restored).as_log()


def parse_limit(text: str) -> float:
    """Return the seconds of a time limit such as "90m" or "1.5 h"."""
    if not (found := re.fullmatch(r"(\d{1,12}(?:\.\d*)?|\.\d+) *(s|m|min|h|d)", text.strip().lower())):
        raise InputError(f"{quoted(text)} is no time limit. Write a number and one of s, m, h and d, such as 90m.")
    return round(float(found[1]) * UNITS[found[2][0]], 6)


def limit_text(seconds: float | None) -> str:
    """Reverse `parse_limit`, in the largest unit that needs no fraction."""
    if seconds is None:
        return ""
    unit = next((unit for unit in "dhm" if seconds and seconds % UNITS[unit] == 0), "s")
    return f"{seconds / UNITS[unit]:.15g}{unit}"


def _limit_in_words(seconds: float) -> str:
    text = limit_text(seconds)
    return f"{text[:-1]} {text[-1].replace('m', 'min')}"

"""The role of each column: as the options give it, as the standard names it, or as the one plausible column for it.

Where several columns are plausible, the likeliest is proposed, and the reader asks before it uses that.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from pim.base.errors import ChoiceNeeded
from pim.base.wording import named, quoted
from pim.log.event_table import CASE_PREFIX, INSTANCE, NAME, POSITION, RESOURCE, START, TIME, TRANSITION
from pim.log.reading.columns import candidates, transitions
from pim.log.reading.columns.candidates import SAMPLE_ROWS, Candidate, whole_groups
from pim.log.reading.columns.order_column import guess_order
from pim.log.reading.columns.time_columns import clock_columns, date_columns, guess_times
from pim.log.reading.columns.vocabulary import (
    CERTAIN,
    LIKELY,
    is_new_value,
    is_zone,
    key_of,
    likely_resource,
    name_score,
    words_of,
)
from pim.log.reading.options import ROLES, Names, ReadOptions
from pim.log.reading.table import Column, Table, combined
from pim.log.reading.times.dates import BARE
from pim.log.reading.times.split_times import joined_dates
from pim.log.reading.times.zones import zone_named

TRACE_NAME = CASE_PREFIX + NAME

_FIELD_WORDS = {"field", "fieldname", "fname", "attribute", "property", "feld"}
_STANDARD_KEYS = {
    "activity": (NAME,),
    "timestamp": (TIME, "time:complete", "complete_timestamp"),
    "start_timestamp": (START, "time:start", "start:timestamp", "time:start_timestamp"),
    "transition": (TRANSITION,),
    "resource": (RESOURCE,),
    "order": (POSITION,),
}


@dataclass
class Mapping:
    roles: dict[str, tuple[str, ...]]  # no columns for "case" means the file's own traces
    instance: str | None = None  # the column that ties a start to its complete
    opener: str | None = None  # see `lifecycle.kinds_of`
    zone: str | None = None  # of times that state none: its name, or the column that has it
    notes: list[str] = field(default_factory=list)
    doubt: ChoiceNeeded | None = None

    @property
    def time_columns(self) -> tuple[str, ...]:
        return self.roles.get("timestamp") or self.roles.get("start_timestamp", ())


def guess(table: Table, options: ReadOptions) -> Mapping:
    mapping = propose(table, options)
    if mapping.doubt:
        raise mapping.doubt
    return mapping


def propose(table: Table, options: ReadOptions) -> Mapping:
    """Like `guess`, but the first question is left in `doubt`. A role with no plausible column is left empty."""
    mapping = Mapping({}, zone=options.timezone and (_match(options.timezone, table.columns) or options.timezone))
    for role in ROLES:
        if (given := getattr(options, role)) is not None:
            try:
                mapping.roles[role] = tuple(name for each in given for name in _find(table, each, role))
            except ChoiceNeeded as doubt:
                mapping.roles[role], mapping.doubt = (), mapping.doubt or doubt
    if table.traces or POSITION in table.columns:
        _by_standard_keys(table, mapping)
    else:
        _Guesser(table, mapping, options).run()
    mapping.roles = {role: mapping.roles.get(role, ()) for role in ROLES}
    for role in ("activity",) if table.traces else ("activity", "case"):
        if not mapping.roles[role] and (not mapping.doubt or not getattr(options, role)):
            columns = f"among {named(table.names)}" if table.names else "as the events have no attributes"
            mapping.doubt = ask_for_column(role, f"The {role} cannot be found {columns}", table.names)
    return mapping


def ask_for_column(role: str, cause: str, names: Sequence[str], more: str = "") -> ChoiceNeeded:
    way_out = f"name the column with --{role.replace('_', '-')}{more}"
    return ChoiceNeeded(cause, way_out, role, {name: name for name in names})


def find_columns(table: Table, given: Names) -> tuple[str, ...]:
    """Return the columns that the user means by these names. A name that fits none is passed over."""
    return tuple(found for name in given or () if (found := _match(name, table.columns)))


def _match(given: str, names: Collection[str]) -> str | None:
    alike = [given] if given in names else [name for name in names if key_of(name) == key_of(given)]
    return alike[0] if len(alike) == 1 else None


def _find(table: Table, given: str, role: str) -> tuple[str, ...]:
    known: dict[str, tuple[str, ...]] = {name: (name,) for name in table.names}
    if role == "activity":
        known = {name: keys for name, keys in table.classifiers.items() if set(keys) <= known.keys()} | known
    if table.traces and role == "case":
        known[TRACE_NAME] = ()
    if (found := _match(given, known)) is None:
        cause = f"There is no column {quoted(given)}, only {named(list(known), most=20)}"
        raise ask_for_column(role, cause, list(known))
    return known[found]


def _by_standard_keys(table: Table, mapping: Mapping) -> None:
    """Map XES, MXML, or a log that PIM Explorer wrote. In the last, no other column is taken for a role."""
    roles, is_own = mapping.roles, POSITION in table.columns
    found = {
        role: tuple(key for key in keys[: 1 if is_own else None] if key in table.columns)[:1]
        for role, keys in ({"case": (TRACE_NAME,) * (not table.traces)} | _STANDARD_KEYS).items()
    }
    mapping.instance = INSTANCE if INSTANCE in table.columns else None
    if not found["resource"] and is_own and (resource := likely_resource(list(table.columns))):
        found["resource"] = (resource,)
    if not found["activity"] and "activity" not in roles:
        usable = [keys for keys in table.classifiers.values() if set(keys) <= table.columns.keys()]
        likely = [(name,) for name in table.columns if name_score(name, "activity") > LIKELY - 0.5]
        if offered := likely or usable:
            found["activity"] = offered[0]
            mapping.notes.append(f"The events have no concept:name, so {named(offered[0])} names the activities.")
    if not found["timestamp"] and not is_own:
        timely = {name: column for name, column in table.columns.items() if name_score(name, "timestamp") >= LIKELY}
        likely = [(name,) for name, dates in date_columns(timely).items() if dates.kind == "dates"]
        found["timestamp"], found["start_timestamp"] = next(iter(likely), found["start_timestamp"]), ()
    if roles.get("timestamp") in ((), found["start_timestamp"]):
        found["start_timestamp"] = ()
    sortings = {name: column for name, column in table.columns.items() if name_score(name, "order") >= CERTAIN}
    if sortings and table.traces and not is_own and "order" not in roles:
        found["order"] = guess_order(sortings, table.traces.of_row, None)
        mapping.notes += [f"Events at the same time are ordered by {quoted(name)}." for name in found["order"]]
    mapping.roles = found | roles


def _holds_zones(name: str, column: Column) -> bool:
    """Judge by the values, and where they could mean other things, such as "+2" or "EST", also by the name."""
    is_hinted = key_of(name) in ("zone", "offset", "utc", "gmt")
    has_minutes = key_of(name) == "offset" and column.share(r"^[-+]?(0|60|\d\d0)$") == 1
    if is_zone(name) or has_minutes:  # a zone that is not known is then asked about
        return len(column.values) > 1 or all(map(zone_named, column.examples))
    sign = r"\D" if is_hinted else r"^[A-Z][a-z]+/[A-Z]|^(UTC|GMT) ?[-+]"
    return column.share(sign) > 0 and all(map(zone_named, column.examples))


class _Guesser:
    """Gives out the roles one by one: the case on all rows, and the others on a sample of whole cases."""

    def __init__(self, table: Table, mapping: Mapping, options: ReadOptions) -> None:
        self.table, self.mapping, self.roles, self.options = table, mapping, mapping.roles, options
        self._take_sample(np.arange(0, len(table), len(table) // (SAMPLE_ROWS + 1) + 1))

    def _take_sample(self, rows: np.ndarray) -> None:
        self.sample = self.table.columns if len(rows) == len(self.table) else self.table.take(rows).columns
        self.dates = date_columns(self.sample, self.options.time_format)

    def run(self) -> None:
        if "case" not in self.roles:
            free = self._free("case")
            steps = self.roles.get("activity", ())[:1] or candidates.likely_steps(
                {each: self.sample[each] for each in free}
            )
            self._choose("case", candidates.for_case(self.table.columns, free, steps))
        columns = [self.table.columns[name] for name in self.roles.get("case", ())]
        case = combined(columns, " | ")[0] if columns else np.zeros(len(self.table), np.int8)
        if len(rows := whole_groups(case)) < len(case):
            self._take_sample(rows)
        self.case = pd.factorize(case[rows])[0]
        if "activity" not in self.roles:
            self._choose_activity()
        self._choose_times()
        self._choose_zone()
        times = self._moments()
        if "order" not in self.roles:
            self.roles["order"] = guess_order(
                {name: self.sample[name] for name in self._free("order")}, self.case, times
            )
            events = "Events" if times is None else "Events at the same time"
            self.mapping.notes += [f"{events} are ordered by {quoted(name)}." for name in self.roles["order"]]
        self._choose_transition(times)
        if resource := likely_resource(self._free("resource")):
            self.roles.setdefault("resource", (resource,))
        self.mapping.instance = next((name for name in self.sample if name_score(name, "instance")), None)

    def _free(self, role: str) -> list[str]:
        """A column with the very name of the role may hold anything; others must hold more than dates or blanks."""
        taken = {name for names in self.roles.values() for name in names}
        return [
            name
            for name, column in self.sample.items()
            if name not in taken
            and (name_score(name, role) > LIKELY or (name not in self.dates and len(column.values)))
        ]

    def _choose(self, role: str, plausible: list[Candidate]) -> None:
        if not plausible:
            return
        best, *others = plausible
        self.roles[role] = (best.name,)
        if others or best.is_doubtful:
            names = [candidate.name for candidate in plausible]
            self._doubt(role, f"The {role} {'could' if others else 'may'} be in {named(names, 'or')}", names)
        elif name_score(best.name, role) <= LIKELY:
            self.mapping.notes.append(f"The column {quoted(best.name)} is taken as the {role}.")

    def _doubt(self, role: str, cause: str, likely: Sequence[str], more: str = "") -> None:
        if self.options.accept_guesses:
            self.mapping.notes.append(f"{cause}; {named(self.roles[role])} is taken.")
        else:
            self.mapping.doubt = self.mapping.doubt or ask_for_column(role, cause, [*likely, *self.sample], more)

    def _choose_activity(self) -> None:
        """In a history of changes to several fields, the new values alone are not the activities."""
        self._choose(
            "activity", candidates.for_activity({name: self.sample[name] for name in self._free("activity")}, self.case)
        )
        fields = [
            name for name in self.sample if _FIELD_WORDS & set(words_of(name)) and len(self.sample[name].values) > 1
        ]
        if (chosen := self.roles.get("activity", ())) and is_new_value(chosen[0]) and fields:
            cause = f"The table lists changes to several fields, so the activity could be in {quoted(fields[0])}"
            self._doubt("activity", f"{cause}, in {quoted(chosen[0])} or in both", [fields[0], *chosen])

    def _choose_times(self) -> None:
        given = self.roles.get("timestamp")
        taken = {name for role in ("case", "activity", "start_timestamp") for name in self.roles.get(role, ())}
        columns = {name: column for name, column in self.sample.items() if name not in taken}
        dates = {name: found for name, found in self.dates.items() if name in columns}
        found = guess_times(columns, dates, self.case, self.options.time_format)
        if self.roles.setdefault("timestamp", found.end) == found.end:
            self.roles.setdefault("start_timestamp", found.start)
        if given is None and found.doubt:
            self._doubt(
                "timestamp", found.doubt, [*found.end, *found.rivals], ", repeated for a date and its time of day"
            )
        elif given is None and found.note:
            self.mapping.notes.append(found.note)
        used = {name for names in self.roles.values() for name in names}
        if self.roles["timestamp"] and (unused := [name for name in clock_columns(columns, dates) if name not in used]):
            self.mapping.notes.append(
                f"The times of day in {named(unused)} are not used; "
                "to use such a column, name both the date and it with --timestamp."
            )

    def _choose_zone(self) -> None:
        """A column of zones belongs to the times beside it, unless those have an offset or are said to be in UTC."""
        names = self.mapping.time_columns
        dates = self.dates.get(names[0]) if names else None
        if self.options.timezone is not None or not dates or {"utc", "gmt"} & set(words_of(" ".join(names))):
            return
        for name in self._free("order") if (dates.offsets[~dates.blank] == BARE).any() else ():
            if _holds_zones(name, self.sample[name]):
                self.mapping.zone = name
                self.mapping.notes.append(f"Each time is read in the zone in {quoted(name)}; --timezone changes that.")
                return

    def _moments(self) -> np.ndarray | None:
        columns = {name: self.sample[name] for name in self.mapping.time_columns}
        return joined_dates(columns, self.options.time_format).under().view(np.int64) if columns else None

    def _choose_transition(self, times: np.ndarray | None) -> None:
        """Starts and completes in words that are not known show only by coming in pairs, so the reader asks."""
        if not self.roles.get("activity"):
            return
        activity = combined([self.sample[name] for name in self.roles["activity"]], " ")[0]
        steps = transitions.Steps(self.case, activity, times)
        if "transition" not in self.roles:
            free = self._free("transition")
            known = [name for name in self.sample if name_score(name, "transition")]
            known = known or [name for name in free if steps.have_lifecycle(self.sample[name])]
            paired = [] if known else [name for name in free if steps.opener(self.sample[name])]
            self.roles["transition"] = tuple((known or paired)[:1])
            if paired:
                values = named(self.sample[paired[0]].values.to_pylist())
                cause = f"{values} in {quoted(paired[0])} come in pairs, and may be the start and the end of one step"
                self._doubt("transition", cause, paired, ", or keep each row an event with --transition ''")
        if len(chosen := self.roles["transition"]) == 1 and (opener := steps.opener(self.sample[chosen[0]])):
            self.mapping.opener = opener
            self.mapping.notes.append(f"{quoted(opener)} in {quoted(chosen[0])} is read as the start of a step.")

"""The role of each column, from the options, from its name and from its values."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from pim.base.errors import ChoiceNeeded
from pim.base.wording import named, quoted
from pim.log.reading import lifecycle, ties
from pim.log.reading.columns.time_columns import clock_columns, date_columns, guess_times, varies
from pim.log.reading.columns.vocabulary import (
    CERTAIN,
    LIKELY,
    OTHER_TRANSITIONS,
    POSSIBLE,
    is_attribute,
    is_new_value,
    is_old_value,
    is_person,
    key_of,
    label_kind,
    name_score,
    time_side,
)
from pim.log.reading.options import ROLES, ReadOptions
from pim.log.reading.table import CASE_PREFIX, Column, Table, combined
from pim.log.reading.times.split_times import joined_dates

SAMPLE_ROWS = 20_000
CLEAR_LEAD = 0.25  # of the best score over the next; with less, the reader asks
TRACE_NAME = CASE_PREFIX + "concept:name"

# Of columns that differ only in their label, an id is the case, and a name the activity.
_CASE_LABELS = {"id": 0.4, None: 0.0, "name": -0.4, "description": -0.8}
_ACTIVITY_LABELS = {"id": 0.0, None: 0.3, "name": 0.0, "description": -0.4}
# Amounts, lists and IP addresses. But 7.0 is an id, as pandas writes it.
_NO_CASE_ID = r"^-?\d+[.,]([1-9]|\d\d)$|^\[.*\]$|^(\d{1,3}\.){3}\d{1,3}$|^[\da-f]{0,4}(:[\da-f]{0,4}){3,7}$"
_FIELD_NAMES = ("field", "fieldname", "fname", "attribute", "property", "feld")
_STANDARD_KEYS = {
    "activity": ("concept:name",),
    "timestamp": ("time:timestamp", "time:complete", "complete_timestamp"),
    "start_timestamp": ("start_timestamp", "time:start", "start:timestamp", "time:start_timestamp"),
    "transition": ("lifecycle:transition",),
    "resource": ("org:resource",),
    "instance": ("concept:instance",),
}


@dataclass
class Mapping:
    roles: dict[str, tuple[str, ...]]  # no columns for "case" means the file's own traces
    instance: str | None = None  # the column that ties a start to its complete
    notes: list[str] = field(default_factory=list)
    doubt: ChoiceNeeded | None = None


def guess(table: Table, options: ReadOptions) -> Mapping:
    mapping = propose(table, options)
    if mapping.doubt:
        raise mapping.doubt
    return mapping


def propose(table: Table, options: ReadOptions) -> Mapping:
    """Like `guess`, but a role that stays open is left empty, with the question in `doubt`."""
    mapping = Mapping({})
    for role in ROLES:
        if (given := getattr(options, role)) is not None:
            try:
                mapping.roles[role] = tuple(name for each in given for name in _find(table, each, role))
            except ChoiceNeeded as doubt:
                mapping.roles[role], mapping.doubt = (), mapping.doubt or doubt
    if table.traces:
        _by_standard_keys(table, mapping)
    else:
        _Guesser(table, mapping).run()
    mapping.roles = {role: mapping.roles.get(role, ()) for role in ROLES}
    for role in ("activity",) if table.traces else ("case", "activity"):
        if not mapping.roles[role] and not mapping.doubt:
            columns = f"among {named(table.names)}" if table.names else "as the events have no attributes"
            mapping.doubt = _ask(role, f"The {role} cannot be found {columns}", table.names)
    return mapping


def _ask(role: str, cause: str, names: Sequence[str]) -> ChoiceNeeded:
    flag = role.replace("_", "-")
    return ChoiceNeeded(cause, f"name the column with --{flag}", role, {name: name for name in names})


def find_column(table: Table, given: str) -> str | None:
    """The column that the user means by a name, if there is one."""
    return _match(given, table.columns)


def _match(given: str, names: Collection[str]) -> str | None:
    alike = [given] if given in names else [name for name in names if key_of(name) == key_of(given)]
    return alike[0] if len(alike) == 1 else None


def _find(table: Table, given: str, role: str) -> tuple[str, ...]:
    known: dict[str, tuple[str, ...]] = {name: (name,) for name in table.names}
    if role == "activity":
        known = {name: keys for name, keys in table.classifiers.items() if set(keys) <= known.keys()} | known
    if table.traces and role == "case":
        known.setdefault(TRACE_NAME, ())
    if (found := _match(given, known)) is None:
        raise _ask(role, f"There is no column {quoted(given)}, only {named(list(known), most=20)}", list(known))
    return known[found]


def _by_standard_keys(table: Table, mapping: Mapping) -> None:
    roles = mapping.roles
    if roles.get("case") == (TRACE_NAME,):
        roles["case"] = ()
    found = {role: tuple(key for key in keys if key in table.columns)[:1] for role, keys in _STANDARD_KEYS.items()}
    mapping.instance = next(iter(found.pop("instance")), None)
    if not found["activity"] and "activity" not in roles:
        usable = [keys for keys in table.classifiers.values() if set(keys) <= table.columns.keys()]
        likely = [(name,) for name in table.columns if name_score(name, "activity") > LIKELY - 0.5]
        if candidates := likely or usable:
            found["activity"] = candidates[0]
            mapping.notes.append(f"The events have no concept:name, so {named(candidates[0])} names the activities.")
    if not found["timestamp"]:
        timely = {name: column for name, column in table.columns.items() if name_score(name, "timestamp") >= LIKELY}
        likely = [(name,) for name, dates in date_columns(timely).items() if dates.kind == "dates"]
        found["timestamp"], found["start_timestamp"] = next(iter(likely), found["start_timestamp"]), ()
    if roles.get("timestamp") in ((), found["start_timestamp"]):
        found["start_timestamp"] = ()
    sortings = {name: column for name, column in table.columns.items() if name_score(name, "order") >= CERTAIN}
    if sortings and table.traces and "order" not in roles:
        found["order"] = ties.guess_order(sortings, table.traces.of_row, None)
        mapping.notes += [f"Events at the same time are ordered by {quoted(name)}." for name in found["order"]]
    mapping.roles = found | roles


class _Guesser:
    """Gives out the roles one by one: the case on all rows, the others on a sample of whole cases."""

    def __init__(self, table: Table, mapping: Mapping) -> None:
        self.mapping, self.roles = mapping, mapping.roles
        self.given = set(self.roles)
        self.columns, self.size = table.columns, len(table)
        self.stride = max(self.size - 1, 0) // SAMPLE_ROWS + 1
        self._take_sample(np.arange(0, self.size, self.stride))

    def _take_sample(self, rows: np.ndarray) -> None:
        whole = len(rows) == self.size
        self.sample = {name: column if whole else column.take(rows) for name, column in self.columns.items()}
        self.dates = date_columns(self.sample)

    def run(self) -> None:
        if "case" not in self.roles:
            free = self._free("case")
            sure = [name for name in free if name_score(name, "case") > LIKELY]
            self._choose("case", {name: self._case_score(name) for name in sure or free})
            self._check_case(sure)
        self.case = np.zeros(self.size, np.int64)
        for name in self.roles.get("case", ()):
            self.case = self.case * (self.size + 1) + self.columns[name].codes
        if self.stride > 1:
            rows = np.flatnonzero(self.case % self.stride == 0)[: 2 * SAMPLE_ROWS]
            rows = rows if len(rows) else np.arange(SAMPLE_ROWS)
            self._take_sample(rows)
            self.case = self.case[rows]
        self.case = pd.factorize(self.case)[0]
        self._choose("activity", {name: self._activity_score(name) for name in self._free("activity")})
        self._check_activity()
        self._choose_times()
        self._choose_order()
        self._choose_transition()
        resources = {name: name_score(name, "resource") for name in self._free("resource")}
        if "resource" not in self.roles and max(resources.values(), default=0) >= 1.5:
            self.roles["resource"] = (max(resources, key=resources.__getitem__),)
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

    def _choose(self, role: str, scores: dict[str, float]) -> None:
        ranked = sorted((name for name in scores if scores[name] >= 1), key=lambda name: -scores[name])
        if role in self.roles or not ranked:
            return
        best = ranked[0]
        rivals = [name for name in ranked[1:] if not _same_groups(self.sample[name], self.sample[best])]
        if close := [name for name in rivals if scores[best] - scores[name] < CLEAR_LEAD]:
            self._doubt(role, f"The {role} could be in {named([best, *close], 'or')}", ranked)
            return
        if name_score(best, role) <= LIKELY or any(name_score(name, role) > LIKELY for name in rivals):
            others = f", rather than {named(rivals[:3], 'or')}" if rivals else ""
            self.mapping.notes.append(f"The column {quoted(best)} is taken as the {role}{others}.")
        self.roles[role] = (best,)

    def _doubt(self, role: str, cause: str, likely: Sequence[str]) -> None:
        self.mapping.doubt = self.mapping.doubt or _ask(role, cause, [*likely, *self.sample])
        self.roles.pop(role, None)

    def _check_case(self, sure: list[str]) -> None:
        """A column whose name says nothing is no safe guess where the events of each person hang together too."""
        chosen = self.roles.get("case", ())
        if sure or not chosen or name_score(chosen[0], "case"):
            return
        least = self._grouping(chosen[0], 0) - CLEAR_LEAD
        for name in self._free("case"):
            differs = not _same_groups(self.sample[name], self.sample[chosen[0]])
            if is_person(name) and differs and self._grouping(name, 0) > least:
                self._doubt("case", f"The case could be in {named([*chosen, name], 'or')}", [*chosen, name])
                return

    def _check_activity(self) -> None:
        """In a history of changes to several fields, the new values alone are not the activities."""
        chosen = self.roles.get("activity", ())
        fields = [name for name in self.sample if key_of(name) in _FIELD_NAMES and len(self.sample[name].values) > 1]
        if "activity" not in self.given and chosen and is_new_value(chosen[0]) and fields:
            cause = f"The table lists changes to several fields, so the activity could be in {quoted(fields[0])}"
            self._doubt("activity", f"{cause}, in {quoted(chosen[0])} or in both", [fields[0], *chosen])

    def _case_score(self, name: str) -> float:
        column, by_name = self.columns[name], name_score(name, "case")
        by_label = 0.0 if name == TRACE_NAME else _CASE_LABELS[label_kind(name)]
        if by_name > LIKELY:
            return 10 + by_name + by_label + _repeats(column) + (name == TRACE_NAME)
        if not _repeats(column) or _share(column, _NO_CASE_ID) > 0.3:
            return 0
        other_role = any(name_score(name, role) > POSSIBLE - 0.5 for role in ("activity", "resource", "transition"))
        if by_name < POSSIBLE - 0.1 and (other_role or is_attribute(name)) and key_of(name) != "userid":
            return 0
        return self._grouping(name, by_name) + min(by_label, 0)

    def _grouping(self, name: str, by_name: float) -> float:
        """How much the column's groups of rows look like cases."""
        column = self.columns[name]
        codes, distinct = column.codes, len(column.values)
        many = np.log(distinct) / np.log(max(len(codes) / 2, 2))
        fit = _closeness(codes) + min(many, 1) + 0.7 * _share(column, r"\d") - 2 * np.mean(codes < 0)
        # The table may be only the start of a large log, in which few cases have come again yet.
        seldom_repeats = distinct > 0.8 * len(codes) and (self.size < SAMPLE_ROWS or by_name < POSSIBLE - 0.1)
        return float(by_name + fit - 0.3 - 1.5 * (distinct == 1 or seldom_repeats))

    def _activity_score(self, name: str) -> float:
        column, by_name = self.sample[name], name_score(name, "activity")
        codes, distinct = column.codes, len(column.values)
        cases = len(np.unique(self.case))
        if by_name >= CERTAIN - 0.1:
            if cases > 1 and distinct > 0.8 * len(codes) and (len(codes) > 30 or label_kind(name) == "description"):
                return POSSIBLE + 0.5  # free text or ids: activities only if no other column is named like them
            return 10 + by_name + _ACTIVITY_LABELS[label_kind(name)] + (by_name > CERTAIN)
        if name.startswith(CASE_PREFIX) or name_score(name, "transition"):
            return 0
        if _is_lifecycle(column) and (self._has_named_activity(name) or self._pairs_up_elsewhere(name)):
            return float(by_name >= LIKELY)  # activities only if nothing else is
        if not by_name and is_attribute(name):
            return 0
        pairs = len(np.unique(self.case.astype(np.int64) * (distinct + 1) + codes + 1))
        variety = (pairs - cases) / max(len(codes) - cases, 1)  # 1 where no case has a value twice
        if (not variety and len(codes) > cases) or (distinct > max(0.8 * len(codes), 30)):
            return 0
        firsts = codes[np.unique(self.case, return_index=True)[1]]
        same_start = np.bincount(firsts + 1).max() / cases
        fit = variety + 0.7 * same_start + _share(column, r"\pL") + 0.2 * _share(column, r"\pL\pL[ _]\pL\pL")
        fit -= 2 * np.mean(codes < 0) + 2 * (cases > 1 and not _repeats(column))
        if is_old_value(name) or (is_person(name) and by_name <= max(name_score(name, "resource"), POSSIBLE)):
            fit -= 1.5
        return float(by_name + fit - 1 + min(_ACTIVITY_LABELS[label_kind(name)], 0))

    def _choose_times(self) -> None:
        taken = {name for role in ("case", "activity", "start_timestamp") for name in self.roles.get(role, ())}
        columns = {name: column for name, column in self.sample.items() if name not in taken}
        dates = {name: found for name, found in self.dates.items() if name in columns}
        found = guess_times(columns, dates, self.case)
        end = found.end
        if "timestamp" not in self.given and found.contradicting:
            cause = (
                f"The order of events depends on whether the time is in {named([end[0], *found.contradicting], 'or')}"
            )
            self._doubt("timestamp", cause, [*end, *found.contradicting])
            return
        if self.roles.setdefault("timestamp", end) == end:
            self.roles.setdefault("start_timestamp", found.start)
        if "timestamp" not in self.given and end:
            obvious = found.start or name_score(end[0], "timestamp") >= LIKELY or time_side(end[0]) == "end"
            if found.rivals or not obvious:
                others = f", rather than {named(found.rivals, 'or')}" if found.rivals else ""
                self.mapping.notes.append(f"Events are ordered by {named(end)}{others}.")
        used = {name for names in self.roles.values() for name in names}
        if self.roles["timestamp"] and (unused := [name for name in clock_columns(columns, dates) if name not in used]):
            self.mapping.notes.append(
                f"The times of day in {named(unused)} are not used; "
                "to use such a column, give --timestamp once for the date and once for it."
            )

    def _choose_order(self) -> None:
        taken = {name for names in self.roles.values() for name in names}
        free = {name: column for name, column in self.sample.items() if name not in taken and name_score(name, "order")}
        if "order" in self.roles or not free:
            return
        times = None
        if names := self.roles.get("timestamp") or self.roles.get("start_timestamp"):
            dates = joined_dates({name: self.sample[name] for name in names})
            times = dates.under(dates.orders[0]).view(np.int64)
        self.roles["order"] = ties.guess_order(free, self.case, times)
        events = "Events" if times is None else "Events at the same time"
        self.mapping.notes += [f"{events} are ordered by {quoted(name)}." for name in self.roles["order"]]

    def _pairs_up_elsewhere(self, name: str) -> bool:
        """Whether another column holds steps that start and end. If not, "Processing" is a step itself."""
        others = [self.sample[each].codes for each in self._free("activity") if each != name and not is_person(each)]
        return any(varies(codes, self.case) and self._pairs_up(self.sample[name], codes) for codes in others)

    def _has_named_activity(self, besides: str) -> bool:
        return any(name_score(name, "activity") >= POSSIBLE for name in self.sample if name != besides)

    def _choose_transition(self) -> None:
        if "transition" in self.roles:
            return
        found = [name for name in self.sample if name_score(name, "transition")]
        if not found and self.roles.get("activity"):
            activity = combined([self.sample[name] for name in self.roles["activity"]], " ")[0]
            found = [name for name in self._free("transition") if self._pairs_up(self.sample[name], activity)]
        if found:
            self.roles["transition"] = (found[0],)

    def _pairs_up(self, column: Column, activity: np.ndarray) -> bool:
        """A status that reads "started" or "completed" is a lifecycle only if activities have both."""
        if not _is_lifecycle(column):
            return False
        kind = np.append(lifecycle.kinds_of(column.values.to_pylist()), lifecycle.OTHER)[column.codes]
        rows = pd.MultiIndex.from_arrays([self.case, activity])
        opening = kind == (lifecycle.START if lifecycle.START in kind else lifecycle.WAIT)
        closing = (kind == lifecycle.COMPLETE) | (kind == lifecycle.WITHDRAWAL)
        return bool(rows[opening].isin(rows[closing]).mean() >= 0.5)


def _is_lifecycle(column: Column) -> bool:
    if len(column.values) > 30:
        return False
    values = column.values.to_pylist()
    kinds = lifecycle.kinds_of(values)
    known = (kinds != lifecycle.OTHER) | np.array([key_of(value) in OTHER_TRANSITIONS for value in values], bool)
    filled = column.codes[column.codes >= 0]
    return lifecycle.choose_mode("auto", kinds.tolist()) == "merge" and bool(known[filled].mean() > 0.7)


def _closeness(codes: np.ndarray) -> float:
    """1 where the rows of each value are next to each other, 0 where they are as far apart as by chance."""
    filled = np.flatnonzero(codes >= 0)
    rows = pd.Series(filled).groupby(codes[filled], sort=False).agg(["min", "max", "size"])
    least = rows["size"] - 1
    by_chance = (len(codes) + 1) * least / (rows["size"] + 1)
    return float(max(1 - (rows["max"] - rows["min"] - least).sum() / max((by_chance - least).sum(), 1), 0))


def _repeats(column: Column) -> bool:
    return len(column.values) < int(np.count_nonzero(column.codes >= 0))


def _share(column: Column, pattern: str) -> float:
    """Of the first distinct values."""
    values = column.values[:2000]
    return pc.match_substring_regex(values, pattern).true_count / max(len(values), 1)


def _same_groups(one: Column, other: Column) -> bool:
    return np.array_equal(pd.factorize(one.codes)[0], pd.factorize(other.codes)[0])

"""The role of each column, from the options, from its name and from its values."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from pim.base.errors import ChoiceNeeded
from pim.base.wording import named, quoted
from pim.log.reading import lifecycle
from pim.log.reading.columns.time_columns import date_columns, guess_times
from pim.log.reading.columns.vocabulary import (
    CERTAIN,
    LIKELY,
    OTHER_TRANSITIONS,
    POSSIBLE,
    is_attribute,
    key_of,
    name_score,
    time_side,
)
from pim.log.reading.options import ROLES, ReadOptions
from pim.log.reading.table import CASE_PREFIX, Column, Table, combined

SAMPLE_ROWS = 20_000
CLEAR_LEAD = 0.25  # of the best score over the next; with less, the reader asks
TRACE_NAME = CASE_PREFIX + "concept:name"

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


def _find(table: Table, given: str, role: str) -> tuple[str, ...]:
    known: dict[str, tuple[str, ...]] = {name: (name,) for name in table.names}
    if role == "activity":
        known = {name: keys for name, keys in table.classifiers.items() if set(keys) <= known.keys()} | known
    if table.traces and role == "case":
        known.setdefault(TRACE_NAME, ())
    alike = [given] if given in known else [name for name in known if key_of(name) == key_of(given)]
    if len(alike) != 1:
        raise _ask(role, f"There is no column {quoted(given)}, only {named(list(known), most=20)}", list(known))
    return known[alike[0]]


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
        self._choose_times()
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
        if name_score(best, role) <= LIKELY:
            rivals = [name for name in ranked[1:] if not _same_groups(self.sample[name], self.sample[best])]
            if close := [name for name in rivals if scores[best] - scores[name] < CLEAR_LEAD]:
                doubt = _ask(role, f"The {role} could be in {named([best, *close], 'or')}", [*ranked, *self.sample])
                self.mapping.doubt = self.mapping.doubt or doubt
                return
            others = f", rather than {named(rivals[:3], 'or')}" if rivals else ""
            self.mapping.notes.append(f"The column {quoted(best)} is taken as the {role}{others}.")
        self.roles[role] = (best,)

    def _case_score(self, name: str) -> float:
        column, by_name = self.columns[name], name_score(name, "case")
        if by_name > LIKELY:
            return 10 + by_name + 0.01 * _repeats(self.sample[name])
        if not _repeats(column) or _share(column, r"^-?\d+[.,]\d{1,2}$|^\[.*\]$") > 0.3:  # amounts, lists
            return 0
        other_role = any(name_score(name, role) > POSSIBLE - 0.5 for role in ("activity", "resource", "transition"))
        if by_name < POSSIBLE - 0.1 and (other_role or is_attribute(name)) and key_of(name) != "userid":
            return 0
        codes, distinct = column.codes, len(column.values)
        many = np.log(distinct) / np.log(max(len(codes) / 2, 2))
        fit = _closeness(codes) + min(many, 1) + 0.7 * _share(column, r"\d") - 2 * np.mean(codes < 0)
        # The table may be only the start of a large log, in which few cases have come again yet.
        seldom_repeats = distinct > 0.8 * len(codes) and (self.size < SAMPLE_ROWS or by_name < POSSIBLE - 0.1)
        return float(by_name + fit - 0.3 - 1.5 * (distinct == 1 or seldom_repeats))

    def _activity_score(self, name: str) -> float:
        column, by_name = self.sample[name], name_score(name, "activity")
        codes, distinct = column.codes, len(column.values)
        if by_name >= CERTAIN - 0.1:
            return 10 + by_name
        if name.startswith(CASE_PREFIX) or name_score(name, "transition"):
            return 0
        if _is_lifecycle(column):  # activities only if nothing else is
            return float(by_name >= LIKELY)
        if not by_name and is_attribute(name):
            return 0
        cases = len(np.unique(self.case))
        pairs = len(np.unique(self.case.astype(np.int64) * (distinct + 1) + codes + 1))
        variety = (pairs - cases) / max(len(codes) - cases, 1)  # 1 where no case has a value twice
        if (not variety and len(codes) > cases) or (distinct > max(0.8 * len(codes), 30)):
            return 0
        firsts = codes[np.unique(self.case, return_index=True)[1]]
        same_start = np.bincount(firsts + 1).max() / cases
        fit = variety + 0.7 * same_start + _share(column, r"\pL") + 0.2 * _share(column, r"\pL\pL[ _]\pL\pL")
        fit -= 2 * np.mean(codes < 0) + 2 * (cases > 1 and not _repeats(column))
        return float(by_name + fit - 1 - 1.5 * (name_score(name, "resource") >= max(by_name, POSSIBLE)))

    def _choose_times(self) -> None:
        taken = {name for role in ("case", "activity", "start_timestamp") for name in self.roles.get(role, ())}
        columns = {name: column for name, column in self.sample.items() if name not in taken}
        dates = {name: found for name, found in self.dates.items() if name in columns}
        end, start, rivals = guess_times(columns, dates, self.case)
        if self.roles.setdefault("timestamp", end) == end:
            self.roles.setdefault("start_timestamp", start)
        obvious = not end or start or name_score(end[0], "timestamp") >= LIKELY or time_side(end[0]) == "end"
        if "timestamp" not in self.given and (rivals or not obvious):
            others = f", rather than {named(rivals, 'or')}" if rivals else ""
            self.mapping.notes.append(f"Events are ordered by {named(end)}{others}.")

    def _choose_transition(self) -> None:
        if "transition" in self.roles:
            return
        by_name = [name for name in self.sample if name_score(name, "transition")]
        by_values = (name for name in self._free("transition") if self._pairs_up(self.sample[name]))
        if found := next(iter(by_name), None) or next(by_values, None):
            self.roles["transition"] = (found,)

    def _pairs_up(self, column: Column) -> bool:
        """A status that reads "started" or "completed" is a lifecycle only if activities have both."""
        if not self.roles.get("activity") or not _is_lifecycle(column):
            return False
        kind = np.append(lifecycle.kinds_of(column.values.to_pylist()), lifecycle.OTHER)[column.codes]
        activity = combined([self.sample[name] for name in self.roles["activity"]], " ")[0]
        rows = pd.MultiIndex.from_arrays([self.case, activity])
        return bool(rows[kind == lifecycle.START].isin(rows[kind == lifecycle.COMPLETE]).mean() >= 0.5)


def _is_lifecycle(column: Column) -> bool:
    if len(column.values) > 30:
        return False
    values = column.values.to_pylist()
    kinds = lifecycle.kinds_of(values)
    known = (kinds != lifecycle.OTHER) | np.array([key_of(value) in OTHER_TRANSITIONS for value in values], bool)
    filled = column.codes[column.codes >= 0]
    return lifecycle.START in kinds and lifecycle.COMPLETE in kinds and bool(known[filled].mean() > 0.95)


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

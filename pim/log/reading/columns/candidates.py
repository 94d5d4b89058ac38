"""The columns that are plausible as the case or the activity, by their names and by the traces that they would give."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from pim.log.event_table import CASE_PREFIX, NAME
from pim.log.reading.columns import vocabulary as names
from pim.log.reading.columns.transitions import Steps, has_lifecycle_words
from pim.log.reading.columns.vocabulary import CERTAIN, LIKELY, POSSIBLE, key_of, label_kind, name_score
from pim.log.reading.table import Column

SAMPLE_ROWS = 20_000
CLEAR_LEAD = 0.25  # in regularity; a column that is behind by less is a rival
REGULAR = 0.6  # the least regularity with which a column whose name says nothing is taken unasked

# How clearly a name speaks for a role. For the activity: "Department", "Remark", "Status", "Step", "Activity".
AGAINST, UNNAMED, HINTED, NAMED, EXACT = range(-1, 4)
# Of columns that differ only in their label, an id is the case, and a name the activity.
_CASE_LABELS = {"id": 0.4, None: 0.0, "name": -0.4, "description": -0.8}
_ACTIVITY_LABELS = {"id": 0.0, None: 0.3, "name": 0.0, "description": -0.4}
_LETTER = r"[^\W\d_]"
_WORDS = rf"^\D*$|{_LETTER}{{3}}.*{_LETTER}{{3}}"
# Amounts, lists and IP addresses. But 7.0 is an id, as pandas writes it.
_NO_CASE_ID = r"^-?\d+[.,]([1-9]|\d\d)$|^\[.*\]$|^(\d{1,3}\.){3}\d{1,3}$|^[\da-f]{0,4}(:[\da-f]{0,4}){3,7}$"


class Candidate(NamedTuple):
    name: str
    naming: int
    regularity: float
    score: float  # which ranks the proposals
    is_doubtful: bool = False  # even if it has no rival


def regularity(case: np.ndarray, activity: np.ndarray) -> float:
    """Return how much the rows look like traces, from 0 to 1: cases begin alike, and seldom repeat an activity.

    Two rows of one activity in a row count once, as they may be the start and the end of a step.
    """
    rows, places = np.argsort(case, kind="stable"), np.arange(len(case))
    is_new = np.append(True, (np.diff(case[rows]) != 0) | (np.diff(activity[rows]) != 0))
    rows = rows[(places - np.maximum.accumulate(places * is_new)) % 2 == 0]
    case, activity = case[rows], activity[rows]
    case, size = pd.factorize(case)[0], len(case)
    cases = case.max() + 1
    variety = (len(pd.unique(case * (size + 1) + pd.factorize(activity)[0])) - cases) / max(size - cases, 1)
    ends = np.zeros((2, cases), np.int64)  # the last row counts too, as a file may list the newest first
    ends[0, case], ends[1, case[::-1]] = activity, activity[::-1]
    return float(variety * max(np.bincount(each + 1).max() for each in ends) / cases) ** 0.5


def whole_groups(codes: np.ndarray) -> np.ndarray:
    """Return about SAMPLE_ROWS rows, which are all the rows of some values from all over the column."""
    if len(codes) <= SAMPLE_ROWS:
        return np.arange(len(codes))
    chosen = np.zeros(int(codes.max()) + 2, bool)
    chosen[: -1 : len(codes) // SAMPLE_ROWS + 1] = True
    rows = np.flatnonzero(chosen[codes])[: 2 * SAMPLE_ROWS]
    return rows if len(rows) else np.arange(SAMPLE_ROWS)


def likely_steps(columns: Mapping[str, Column]) -> list[str]:
    """Return the columns that may hold the activity, as far as that shows while the case is not known."""
    named = [name for name in columns if name_score(name, "activity") > LIKELY - 0.2]
    # Under a name such as "Event", two values may be the start and the end of what another column names.
    clear = [name for name in named if len(columns[name].values) > 2 or name_score(name, "activity") > LIKELY]
    worded = (
        name for name in clear or columns if not names.is_person(name) and columns[name].share(f"{_LETTER}{{2}}") > 0.5
    )
    worded = (name for name in worded if not _holds_answers(columns[name]))
    worded = (name for name in worded if not has_lifecycle_words(columns[name]) or name_score(name, "activity"))
    ranked = sorted(worded, key=lambda name: -name_score(name, "activity"))
    return [name for name in ranked if len(columns[name].values) > 1][: 1 if clear else 5] or named[:1]


def for_case(columns: Mapping[str, Column], free: Sequence[str], steps: Sequence[str]) -> list[Candidate]:
    """Return the plausible columns, the likeliest first. `steps` are the columns that may hold the activity."""
    exact, found = [name for name in free if name_score(name, "case") > LIKELY], []
    for name in exact or free:
        column, by_name, label = columns[name], name_score(name, "case"), _CASE_LABELS[label_kind(name)]
        repeats = len(column.values) < np.count_nonzero(column.codes >= 0)
        if exact:
            score = by_name + bool(repeats) + (1.4 if name == CASE_PREFIX + NAME else label)
            found.append(Candidate(name, EXACT, score, score))
            continue
        naming = NAMED if by_name >= POSSIBLE - 0.1 and label >= 0 else HINTED if by_name else UNNAMED
        has_other_role = name_score(name, "transition") or name_score(name, "activity") > 1.5
        if by_name >= POSSIBLE - 0.1:  # the table may be the start of a large log, in which no case has come again yet
            is_plausible = repeats or len(column) >= SAMPLE_ROWS
        else:
            is_plausible = repeats and len(column.values) > 1 and not has_other_role and list(steps) != [name]
        if not is_plausible or (column.codes < 0).mean() > 0.5 or column.share(_NO_CASE_ID) > 0.3:
            continue
        rows = whole_groups(column.codes)
        traces = (regularity(column.codes[rows], columns[step].codes[rows]) for step in steps if step != name)
        regular = max(traces, default=0.0)
        is_other = naming < NAMED and names.is_attribute(name)
        score = regular + 0.05 * (naming + label + column.share(r"\d")) - 0.2 * (is_other or names.is_person(name))
        found.append(Candidate(name, naming, regular, score, is_other or (not naming and regular < REGULAR)))
    return _with_rivals(found, columns)


def for_activity(columns: Mapping[str, Column], case: np.ndarray) -> list[Candidate]:
    """Return the plausible columns, the likeliest first."""
    exact = {name: column for name, column in columns.items() if name_score(name, "activity") >= CERTAIN - 0.1}
    found = [each for name in exact if (each := _as_activity(name, columns, case))]
    if not any(each.naming == EXACT for each in found):
        found = [each for name in columns if (each := _as_activity(name, columns, case))]
    else:
        found = [each for each in found if each.naming == EXACT]
    plausible = _with_rivals(found, columns)
    worded = [each for each in found if each.naming > AGAINST and columns[each.name].share(_WORDS) > 0.5]
    if not plausible or plausible[0].naming == EXACT:
        return plausible
    best = plausible[0]
    for other in (each for each in worded if each not in plausible):
        # Codes may only number the steps. And of two columns that change together, one may be who does each step.
        goes_along = _same_groups(columns[other.name], columns[best.name])
        if (not goes_along and best not in worded) or (goes_along and other.naming == best.naming == UNNAMED):
            plausible.append(other)
    return plausible


def _as_activity(name: str, columns: Mapping[str, Column], case: np.ndarray) -> Candidate | None:
    column, by_name, label = columns[name], name_score(name, "activity"), _ACTIVITY_LABELS[label_kind(name)]
    by_name = by_name or float(names.is_new_value(name))
    codes, distinct, cases = column.codes, len(column.values), case.max() + 1
    is_free_text = cases > 1 and distinct > 0.8 * len(codes) and (len(codes) > 30 or label < 0)
    has_letters = column.share(_LETTER) > 0.5
    if by_name >= CERTAIN - 0.1 and (has_letters or not distinct) and not is_free_text:
        score = by_name + label + (by_name > CERTAIN)
        return Candidate(name, EXACT, score, score)
    if by_name < CERTAIN - 0.1:
        is_person = names.is_person(name) and by_name <= max(name_score(name, "resource"), POSSIBLE)
        has_other_role = is_person or names.is_old_value(name) or names.is_zone(name) or name_score(name, "transition")
        is_unnamed = not (by_name or has_letters)
        has_other_role = has_other_role or _holds_answers(column)
        if has_other_role or is_unnamed or is_free_text or name.startswith(CASE_PREFIX) or (codes < 0).mean() > 0.5:
            return None
        if len(codes) > cases == len(pd.unique(case * (distinct + 1) + codes + 1)):  # it never changes within a case
            return None
        if ((by_name and distinct == 2) or has_lifecycle_words(column)) and any(
            other is not column and not names.is_person(title) and _is_lifecycle_of(other, column, case)
            for title, other in columns.items()
        ):
            return None
    is_code = not has_letters or column.share(r"\d") == 1
    naming = HINTED if by_name else AGAINST if names.is_attribute(name) else UNNAMED
    naming = NAMED if by_name > LIKELY - 0.2 and not (is_code or is_free_text) else naming
    regular = regularity(case, codes)
    score = regular + 0.15 * naming + 0.02 * (by_name + label) - 0.3 * is_code - is_free_text
    return Candidate(name, naming, regular, score, naming == AGAINST or (by_name < LIKELY - 0.5 and regular < REGULAR))


def _holds_answers(column: Column) -> bool:
    """Recognise a column that says how a step went, such as PASS and FAIL."""
    return len(column.values) < 10 and all(key_of(value) in names.ANSWERS for value in column.examples)


def _is_lifecycle_of(steps: Column, column: Column, case: np.ndarray) -> bool:
    """Return whether `column` starts and ends the `steps`. Unknown words must do so for several steps of a case."""
    per_case = len(pd.unique(case * (len(steps.values) + 1) + steps.codes + 1)) / (case.max() + 1)
    if per_case <= 1:
        return False
    grouped = Steps(case, steps.codes)
    return grouped.have_lifecycle(column) or (per_case > 1.5 and len(steps.values) > 2 and bool(grouped.opener(column)))


def _with_rivals(found: list[Candidate], columns: Mapping[str, Column]) -> list[Candidate]:
    """Keep the best candidate and its rivals. A column that groups the rows just as the best one does is none."""
    if not found:
        return []
    best, *others = sorted(found, key=lambda each: -each.score)

    def is_rival(other: Candidate) -> bool:
        if other.naming > best.naming:
            return True
        # Against a clear name, a column with a vaguer one counts only if it gives more regular traces.
        must_lead = other.naming < best.naming and (best.naming >= NAMED or other.naming == AGAINST)
        return other.regularity > best.regularity + (0.1 if must_lead else -CLEAR_LEAD)

    return [
        best,
        *(each for each in others if is_rival(each) and not _same_groups(columns[each.name], columns[best.name])),
    ]


def _same_groups(one: Column, other: Column) -> bool:
    return np.array_equal(*(pd.factorize(each.codes[: 10 * SAMPLE_ROWS])[0] for each in (one, other)))

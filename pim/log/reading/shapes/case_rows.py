"""Tables with a row for each case, and a column of dates for each step."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pim.base import limits
from pim.base.errors import ChoiceNeeded, InputError
from pim.base.wording import named, quoted
from pim.log.reading.cells import TEXT, blanked, cleaned
from pim.log.reading.columns.candidates import SAMPLE_ROWS
from pim.log.reading.columns.roles import find_columns
from pim.log.reading.columns.time_columns import clock_columns, date_columns, moment_columns
from pim.log.reading.columns.vocabulary import (
    CERTAIN,
    LIKELY,
    POSSIBLE,
    is_bookkeeping,
    name_score,
    time_side,
    words_of,
)
from pim.log.reading.options import ReadOptions
from pim.log.reading.table import Column, Table, case_table, unique_names
from pim.log.reading.times.split_times import joined_dates

Step = tuple[str, ...]  # a date column, and those with its time of day

_NO_CASE_WORDS = {"event", "eid", "row", "line", "record", "log", "entry", "history"}


def as_events(table: Table, options: ReadOptions, name: str) -> tuple[Table, ReadOptions] | None:
    if options.rows != "cases" and (options.rows or _names_its_events(table, options)):
        return None
    steps, unused = _steps(table, options)
    ids = _id_column(table, options, {title for step in (*steps, *unused) for title in step})
    if not options.rows and (len(steps) < 2 or not _rows_are_cases(table, options, ids, steps)):
        return None
    if not steps:
        raise InputError(f"{name} has no columns of dates, so its rows cannot be read as cases.")
    chosen = find_columns(table, options.timestamp)
    if not (chosen or options.accept_guesses):
        _check_steps(table, steps, options)
    limits.check_table(len(table) * len(steps), len(table.columns), name)
    times = pa.concat_arrays([_moments(table, step, options) for step in steps])
    case, step = np.nonzero(times.is_valid().to_numpy(zero_copy_only=False).reshape(len(steps), -1).T)
    spent = {title for step in steps for title in step}
    others = {title: column for title, column in table.columns.items() if title not in spent}
    titles = [_title(step, steps) for step in steps]
    notes = [
        f"Each {table.unit or 'row'} is read as a case, and its dates in {named(titles)} as events; "
        "--rows events changes that."
    ]
    if unused:
        notes.append(f"The dates in {named([step[0] for step in unused])} do not say what happened, and are no events.")
    if empty := len(table) - len(np.unique(case)):
        notes.append(f"Left out the cases with no dates: {empty:,}.")
    activity, time = unique_names([*others, "Step", "Time"])[-2:]
    columns = {
        activity: Column.from_codes(step, pa.array(titles, TEXT)),
        time: Column(times.take(step * len(table) + case)),
    }
    events, ids = case_table(replace(table, columns=others, notes=[*table.notes, *notes]), case, ids, columns)
    if chosen:
        events.made_from, options = {"timestamp": chosen}, replace(options, timestamp=time)
    return events, options.with_defaults(case=ids, activity=activity, timestamp=time, start_timestamp=(), order=())


def _names_its_events(table: Table, options: ReadOptions) -> bool:
    if find_columns(table, options.activity) or len(find_columns(table, options.timestamp)) == 1:
        return True
    return any(name_score(title, "activity") >= CERTAIN - 0.1 for title in table.columns)


def _steps(table: Table, options: ReadOptions) -> tuple[list[Step], list[Step]]:
    """Return the dates of what happened, and the others, such as deadlines."""
    sample = table.take(np.arange(0, len(table), len(table) // SAMPLE_ROWS + 1)).columns
    dates = date_columns(sample, options.time_format)
    clocks = clock_columns(sample, dates)
    dated = {title for title in dates if title not in clocks and dates[title].kind != "numbers"}
    moments = [titles for titles in moment_columns(sample, dates, clocks) if titles[0] in dated]
    given = find_columns(table, options.timestamp)
    unused = [step for step in moments if (step[0] not in given if given else time_side(step[0]) == "other")]
    return [step for step in moments if step not in unused], unused


def _check_steps(table: Table, steps: list[Step], options: ReadOptions) -> None:
    """Ask about a date that may say when the row was copied: by its name, or as all rows have it within one day."""
    spans = {}
    for title, *_ in steps:
        times = joined_dates({title: table.columns[title]}, options.time_format).under()
        known = times[~np.isnat(times)]
        spans[title] = (known.max() - known.min()) / np.timedelta64(1, "D") if len(known) == len(table) > 2 else np.inf
    usual = np.median(list(spans.values()))
    if doubtful := [title for title, days in spans.items() if is_bookkeeping(title) or days < 1 < usual / 2]:
        raise ChoiceNeeded(
            f"Each row is a case, but {named(doubtful)} may say when it was saved or copied, and be no step",
            "name each column that is a step with --timestamp",
            "timestamp",
            {
                tuple(title for title in spans if title not in doubtful): "No step",
                tuple(spans): "A step like the others",
            },
        )


def _id_column(table: Table, options: ReadOptions, dates: set[str]) -> str | None:
    """Return the column most like a case id among those with another value in nearly every row."""
    given = find_columns(table, options.case)
    titles = given or [title for title in table.columns if title not in dates]
    unique = [title for title in titles if len(table.columns[title].values) > 0.95 * len(table)]
    unique = [title for title in unique if _NO_CASE_WORDS.isdisjoint(words_of(title))]
    best = max(unique, key=lambda title: name_score(title, "case"), default=None)
    return best if best and (given or name_score(best, "case") or best == next(iter(table.columns))) else None


def _rows_are_cases(table: Table, options: ReadOptions, ids: str | None, steps: list[Step]) -> bool:
    """Ask where the rows could as well be events."""
    if find_columns(table, options.case) and not ids:
        return False
    repeating = [title for title, column in table.columns.items() if len(column.values) <= 0.95 * len(table)]
    rival = 0.0 if options.case else max((name_score(title, "case") for title in repeating), default=0)
    activity = max(name_score(title, "activity") for title in table.columns)
    only_a_span = len(steps) == 2 and {time_side(step[-1]) for step in steps} == {"start", "end"}
    if ids is None:
        return not rival and activity < POSSIBLE and len(steps) > 2 and "Column 1" not in table.columns
    by_name = name_score(ids, "case")
    if rival > by_name + 0.5 or (only_a_span and activity and by_name < POSSIBLE - 0.1):
        return False
    if not by_name and len(steps) == 2 and repeating:
        return False
    if activity < LIKELY - 0.1 and not only_a_span and (by_name > rival or not (activity and rival)):
        return True
    raise ChoiceNeeded(
        f"Each row has its own {quoted(ids)} and dates in {named([step[0] for step in steps])}, "
        "so it could be a whole case or one event",
        "choose --rows cases or --rows events",
        "rows",
        {"cases": "Each row is a case, and each date an event", "events": "Each row is an event"},
    )


def _title(step: Step, steps: list[Step]) -> str:
    """A date that serves two times of day takes their names."""
    return step[-1] if sum(other[0] == step[0] for other in steps) > 1 else step[0]


def _moments(table: Table, step: Step, options: ReadOptions) -> pa.Array:
    """Return a step's times as text, so that one order of day and month is chosen for all steps together."""
    dates = joined_dates({title: table.columns[title] for title in step}, options.time_format)
    texts = cleaned(table.columns[step[0]].raw)
    moments = pd.Series(dates.under())
    if len(step) > 1 and dates.ordered:
        clocks = pa.array(moments.dt.strftime("%H:%M:%S.%f"), TEXT, from_pandas=True)
        days = pc.replace_substring_regex(texts, r"[ T]\d\d?:\d\d.*", "")
        texts = pc.coalesce(pc.binary_join_element_wise(days, clocks, pa.scalar(" ", TEXT)), texts)
    elif not dates.ordered and (len(step) > 1 or dates.kind != "dates"):
        texts = pc.coalesce(cleaned(pa.array(moments, from_pandas=True)), texts)
    return blanked(texts, dates.blank)

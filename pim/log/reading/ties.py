"""The column that orders events which share a time."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pim.log.reading.cells import blanked
from pim.log.reading.columns.vocabulary import CERTAIN, name_score
from pim.log.reading.table import CASE_PREFIX, Column
from pim.log.reading.times.dates import Dates, all_match

MOST_TEXT = 0.5  # of the distinct values, in a column of numbers
AGREEMENT = 0.95  # of the steps that the times decide


def ranks(column: Column) -> np.ndarray:
    """Numbers by value, dates by time and other text by spelling. Blanks come last."""
    values = column.values
    if not len(values) or all_match(values, r"^-?\d{1,18}$"):  # exact, however large
        keys = values.cast(pa.int64()).to_numpy()
    elif np.isnan(numbers := _numbers(values)).mean() < MOST_TEXT:
        keys = numbers
    elif (dates := Dates(values)).readable_share > 0.5:
        keys = dates.under(dates.orders[0])
    else:
        keys = np.array(values.to_pylist(), object)
    return np.append(np.unique(keys, return_inverse=True)[1], len(values))[column.codes]


def guess_order(columns: Mapping[str, Column], case: np.ndarray, times: np.ndarray | None) -> tuple[str, ...]:
    """A column of numbers that is called a sorting, or one with a vaguer name that rises with time in each case."""
    rows = np.argsort(case, kind="stable") if times is None else np.lexsort([times, case])
    steps = case[rows[1:]] == case[rows[:-1]]
    for name in sorted(columns, key=lambda name: -name_score(name, "order")):
        column, by_name = columns[name], name_score(name, "order")
        if not by_name:
            break
        if (
            name.startswith(CASE_PREFIX)
            or not len(column.values)
            or np.isnan(_numbers(column.values)).mean() >= MOST_TEXT
        ):
            continue
        rises = np.diff(ranks(column)[rows])
        if not rises[steps].any():
            continue
        if by_name >= CERTAIN or _numbers_the_events(
            column, case, rises, steps, None if times is None else times[rows]
        ):
            return (name,)
    return ()


def _numbers_the_events(
    column: Column, case: np.ndarray, rises: np.ndarray, steps: np.ndarray, times: np.ndarray | None
) -> bool:
    if pd.MultiIndex.from_arrays([case, column.codes]).duplicated().mean() > 1 - AGREEMENT:
        return False
    timed = np.zeros_like(steps) if times is None else steps & (times[1:] > times[:-1])
    return bool(np.count_nonzero(rises[timed] > 0) >= AGREEMENT * np.count_nonzero(timed))


def _numbers(values: pa.Array) -> np.ndarray:
    """NaN for other text."""
    spelled = blanked(values, pc.invert(pc.match_substring_regex(values, r"^-?\d+([.,]\d+)?([eE][+-]?\d{1,2})?$")))
    return pc.replace_substring(spelled, ",", ".").cast(pa.float64()).to_numpy(zero_copy_only=False)

"""The column that orders events which share a time."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import pyarrow as pa

from pim.log.amounts import numbers
from pim.log.event_table import CASE_PREFIX
from pim.log.reading.columns.vocabulary import CERTAIN, label_kind, name_score
from pim.log.reading.table import Column, all_match
from pim.log.reading.times.dates import Dates

AGREEMENT = 0.95  # of the steps that the times decide


def ranks(column: Column) -> np.ndarray:
    """Rank numbers by value, dates by time and other text by spelling. Blanks come last."""
    values = column.values
    if not len(values) or all_match(values, r"^-?\d{1,18}$"):  # exact, however large
        keys = values.cast(pa.int64()).to_numpy()
    elif np.isnan(found := numbers(pd.Index(values.to_pandas()))).mean() < 0.5:
        keys = found
    elif (dates := Dates(values)).readable_share > 0.5:
        keys = dates.under()
    else:
        keys = np.array(values.to_pylist(), object)
    return np.append(np.unique(keys, return_inverse=True)[1], len(values)).astype(np.int32)[column.codes]


def guess_order(columns: Mapping[str, Column], case: np.ndarray, times: np.ndarray | None) -> tuple[str, ...]:
    """Find a column of numbers that is called a sorting, or one with a vaguer name that rises with time in each case.

    In a file that lists the newest events first, an id of the rows counts as such a name.
    """
    rows = np.argsort(case, kind="stable") if times is None else np.lexsort([times, case])
    steps = case[rows[1:]] == case[rows[:-1]]
    timed = np.zeros_like(steps) if times is None else steps & (times[rows[1:]] > times[rows[:-1]])
    newest_first = timed.any() and (np.diff(rows)[timed] < 0).mean() >= AGREEMENT
    for name in sorted(columns, key=lambda name: -name_score(name, "order")):
        column, by_name = columns[name], name_score(name, "order")
        is_row_id = newest_first and label_kind(name) == "id" and len(column.values) == len(column)
        if not (by_name or is_row_id) or name.startswith(CASE_PREFIX) or column.share(r"^-?\d[\d.,]*$") <= 0.5:
            continue
        rises = np.diff(ranks(column)[rows])
        repeats = pd.MultiIndex.from_arrays([case, column.codes]).duplicated().mean() > 1 - AGREEMENT
        follows_time = np.count_nonzero(rises[timed] > 0) >= AGREEMENT * np.count_nonzero(timed)
        if rises[steps].any() and (by_name >= CERTAIN or (follows_time and not repeats)):
            return (name,)
    return ()

"""Recognising the column that says whether a row is the start or the end of a step."""

import numpy as np

from pim.log.reading import lifecycle
from pim.log.reading.columns.vocabulary import OTHER_TRANSITIONS, key_of
from pim.log.reading.table import Column

MOST_WORDS, MOST_UNKNOWN_WORDS = 30, 4
PAIRED_SHARE = 0.8


class Steps:
    """The rows of a table, grouped by case and activity."""

    def __init__(self, case: np.ndarray, activity: np.ndarray, times: np.ndarray | None = None) -> None:
        self._step = case.astype(np.int64) * (int(activity.max(initial=0)) + 2) + activity
        rows = np.argsort(self._step, kind="stable") if times is None else np.lexsort([times, self._step])
        _, firsts, sizes = np.unique(self._step[rows], return_index=True, return_counts=True)
        self._first_rows = rows[firsts]
        self._are_paired = len(sizes) > 1 and (sizes % 2 == 0).mean() >= PAIRED_SHARE

    def have_lifecycle(self, column: Column) -> bool:
        """A status that reads "started" or "completed" is a lifecycle only if steps have both."""
        if not has_lifecycle_words(column):
            return False
        kind = np.append(lifecycle.kinds_of(column.values.to_pylist()), lifecycle.OTHER)[column.codes]
        opening = kind == (lifecycle.START if lifecycle.START in kind else lifecycle.WAIT)
        closing = (kind == lifecycle.COMPLETE) | (kind == lifecycle.WITHDRAWAL)
        return bool(np.isin(self._step[opening], self._step[closing]).mean() >= 0.5)

    def opener(self, column: Column) -> str | None:
        """Return the unknown word, such as IN, that opens each step where steps are pairs of rows."""
        if not self._are_paired or not 1 < len(column.values) <= MOST_UNKNOWN_WORDS:
            return None
        words = column.values.to_pylist()
        if lifecycle.choose_mode("auto", lifecycle.kinds_of(words).tolist()) == "merge":
            return None
        firsts = column.codes[self._first_rows]
        for code, word in enumerate(words):
            if (firsts == code).mean() >= PAIRED_SHARE and abs((column.codes == code).mean() - 0.5) < 0.1:
                return str(word)
        return None


def has_lifecycle_words(column: Column) -> bool:
    if len(column.values) > MOST_WORDS:
        return False
    values = column.values.to_pylist()
    kinds = lifecycle.kinds_of(values)
    known = (kinds != lifecycle.OTHER) | np.array([key_of(value) in OTHER_TRANSITIONS for value in values], bool)
    filled = column.codes[column.codes >= 0]
    return lifecycle.choose_mode("auto", kinds.tolist()) == "merge" and bool(known[filled].mean() > 0.7)

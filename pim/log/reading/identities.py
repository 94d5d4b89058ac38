"""The case and the activity of each row, as codes into their names."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pim.log.event_table import NAME
from pim.log.reading.cells import BRACKETED_NULL, TEXT
from pim.log.reading.notes import Note
from pim.log.reading.table import Table, codes_of, combined, matching, told_apart

WHOLE_NUMBER = r"^(\d+)\.00?$"  # pandas writes ids that way in a file that has a blank among them
NULL_WORDS = r"(?i:null|none|nil|nan|n[/.]?a\.?|#n/?[av]|undefined|unknown|-1|[-–—?]+)"

_DATABASE_NULL = rf"^((?i:{BRACKETED_NULL})|NULL|\\N)$"


def cases_of(table: Table, names: tuple[str, ...], is_exact: bool, notes: list[Note]) -> tuple[np.ndarray, pa.Array]:
    """With no columns named, each trace of the file is a case."""
    if not names:
        assert table.traces
        given = table.traces.columns.get(NAME)
        titles = (
            given.values.take(pa.array(given.codes, mask=given.codes < 0)) if given else pa.nulls(table.traces.count)
        )
        ids = [title or f"trace {number}" for number, title in enumerate(titles.to_pylist(), 1)]
        if repeats := len(ids) - len(set(ids)):
            notes.append(f"Each trace stays a case of its own, though {repeats:,} repeat the name of another.")
        return table.traces.of_row, pa.array(told_apart(ids) if repeats else ids, TEXT)
    case, texts = combined([table.column(name) for name in names], " | ")
    if len(names) > 1:
        texts = pa.array(told_apart(texts.to_pylist()), TEXT)
    if is_exact:
        return case, texts
    if pc.ends_with(texts, ".0").true_count or pc.ends_with(texts, ".00").true_count:
        whole = pc.replace_substring_regex(texts, WHOLE_NUMBER, r"\1").dictionary_encode()
        case, texts = np.append(codes_of(whole), -1).astype(case.dtype)[case], whole.dictionary
    # A word such as "null" stands for a missing id, unless many ids are such words, and so are names.
    nulls = matching(texts, f"{_DATABASE_NULL}|^{NULL_WORDS}$")
    if nulls.sum() > max(1, len(texts) / 4) or (nulls.any() and not matching(texts, r"\d").any()):
        nulls = matching(texts, _DATABASE_NULL)
    return _without(case, nulls), texts


def activities_of(table: Table, names: tuple[str, ...], is_exact: bool) -> tuple[np.ndarray, list[str]]:
    activity, texts = combined([table.column(name) for name in names], "+")
    return activity if is_exact else _without(activity, matching(texts, _DATABASE_NULL)), texts.to_pylist()


def _without(codes: np.ndarray, blank: np.ndarray) -> np.ndarray:
    return np.where(np.append(blank, True)[codes], -1, codes) if blank.any() else codes

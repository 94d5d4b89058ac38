"""Lengths of time, which stand for the time of day in pandas, Excel and OData."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pim.log.reading.cells import blanked

# "0 days 09:00:00" as pandas writes it, "1 day, 2:00:00" as Python does, and "PT09H30M00S" of ISO 8601.
_SPELLED = r"^(\d+ days?,?( \d+:\d\d:\d\d(\.\d+)?)?|P(\d+D)?T(\d+H)?(\d+M)?(\d+(\.\d+)?S)?)$"
_PROBE_ROWS = 1000


def spelled_durations(texts: pa.Array) -> np.ndarray | None:
    """In microseconds, NaT for any other text. None unless the column holds such values."""
    if not pc.match_substring_regex(texts[:_PROBE_ROWS], _SPELLED).true_count:
        return None
    fits = pc.or_(pc.match_substring_regex(texts, _SPELLED), pc.match_substring_regex(texts, r"^\d+:\d\d:[\d.]+$"))
    distinct = blanked(texts, pc.invert(fits)).dictionary_encode(null_encoding="encode")
    lengths = pd.to_timedelta(distinct.dictionary.to_pylist(), errors="coerce")
    return lengths.to_numpy().astype("m8[us]")[np.asarray(distinct.indices)]

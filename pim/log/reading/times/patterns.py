"""Times in a format that the user gives as a pattern for `strptime`."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pim.base.errors import ChoiceNeeded
from pim.base.wording import quoted
from pim.log.reading.cells import TEXT

EXAMPLE = "%d.%m.%Y %H:%M"


def in_iso(texts: pa.Array, pattern: str) -> pa.Array:
    """Rewrite the texts that fit the pattern as ISO 8601. The others stay, as they may have a known spelling."""
    distinct = texts.dictionary_encode()
    values, pattern = distinct.dictionary.to_pandas(), " ".join(pattern.split())
    try:
        if "%" not in pattern:
            raise ValueError("it has no directive")
        shown = utc = pd.to_datetime(values, format=pattern, errors="coerce", utc=True)
        if pattern.endswith(("%z", "%Z")):
            shown = pd.to_datetime(values, format=pattern[:-2].strip(), errors="coerce", utc=True, exact=False)
    except (ValueError, re.error) as error:
        cause = f"The time format {quoted(pattern)} is no pattern of strptime ({str(error).rstrip('.')})"
        raise ChoiceNeeded(cause, f"give --time-format one such as {quoted(EXAMPLE)}", "time_format") from None
    has_clock = re.search("%[HIcX]", pattern)
    iso = pd.Series(np.datetime_as_string(shown.dt.tz_localize(None).to_numpy(), "us" if has_clock else "D"))
    if re.search("%[zZ]", pattern):
        minutes = ((shown - utc).dt.total_seconds().fillna(0) // 60).astype(int)
        iso += minutes.map({each: f"{'+-'[each < 0]}{abs(each) // 60:02}:{abs(each) % 60:02}" for each in set(minutes)})
    rewritten = pc.if_else(utc.notna().to_numpy(), pa.array(iso.tolist(), TEXT), distinct.dictionary)
    return rewritten.take(distinct.indices)

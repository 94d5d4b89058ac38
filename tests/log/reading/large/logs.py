"""Untidy logs, and what a reader makes of one."""

import numpy as np
import pandas as pd

from pim.base.errors import InputError
from pim.log.reading.large.variant_table import NO_DETAILS

ACTIVITIES = ["Order", " Order", "Pr\u00fcfen", "Pru\u0308fen", "Pack, then\nship", 'Say "yes"', "None", "007"]


def untidy_frame(seed, rows=400, cases=40, lifecycle=False):
    """Shuffled, with many ties in time, several spellings of ids and names, and a few blank cells."""
    rng = np.random.default_rng(seed)
    ids = [rng.choice(["{}", " {}", "{}\u00a0", "0{}"]).format(case) for case in rng.integers(cases, size=rows)]
    frame = pd.DataFrame(
        {
            "Case ID": ids,
            "Activity": rng.choice(ACTIVITIES, rows),
            "Timestamp": pd.Timestamp("2024-03-12") + pd.to_timedelta(rng.integers(4, size=rows), "D"),
            "Site": rng.choice(["Lyon", '5" disk', ""], rows),
        }
    )
    if lifecycle:
        frame["Lifecycle"] = rng.choice(["start", "complete", "COMPLETE", "schedule", "assign"], rows)
    for column in ("Case ID", "Activity", "Timestamp"):
        frame.loc[rng.choice(rows, 4), column] = None
    return frame


def outcome(reading):
    """The refusal, or the variants, columns and notes."""
    try:
        log = reading()
    except InputError as error:
        return str(error)
    traces = {log.variants.trace(variant): count for variant, count in enumerate(log.variants.counts)}
    return traces, dict(log.columns), sorted(note for note in log.notes if not note.endswith(NO_DETAILS))

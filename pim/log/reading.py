"""From a file or a DataFrame to an event log."""

import gzip
import io
from collections.abc import Callable
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd

from pim.log.event_log import Cases, EventLog
from pim.log.options import ReadOptions
from pim.log.variants import group_traces, offsets_of

USUAL_NAMES = {
    "case": ("case:concept:name", "case_id", "case"),
    "activity": ("concept:name", "activity"),
    "timestamp": ("time:timestamp", "timestamp"),
}


def read(
    source: str | Path | bytes | pd.DataFrame,
    options: ReadOptions = ReadOptions(),  # noqa: B008
    *,
    name: str | None = None,
    progress: Callable[[float], None] | None = None,
) -> EventLog:
    if isinstance(source, str | Path):
        name, source = name or Path(source).name, Path(source).read_bytes()
    if isinstance(source, bytes):
        data = gzip.decompress(source) if source[:2] == b"\x1f\x8b" else source
        source = _xes(data) if data[:1] == b"<" else pd.read_csv(io.BytesIO(data), dtype=str, na_filter=False)
    found = {str(column).lower().replace(" ", "_"): column for column in source}
    columns = {role: next(found[n] for n in names if n in found) for role, names in USUAL_NAMES.items()}
    case, ids = pd.factorize(source[columns["case"]].astype(str))
    labels = source[columns["activity"]].astype(str)
    if options.lifecycle == "split":
        labels = labels + "+" + source["lifecycle:transition"]
    activity, names = pd.factorize(labels)
    times = pd.to_datetime(source[columns["timestamp"]], utc=True, format="ISO8601").to_numpy("datetime64[us]")
    order, offsets = np.lexsort((times, case)), offsets_of(np.bincount(case))
    variants, variant = group_traces(list(names), activity[order], offsets)
    rest = source.drop(columns=list(columns.values())).iloc[order].reset_index(drop=True)
    cases = Cases(ids.to_numpy(object), variant, offsets, times[order], None, pd.DataFrame(index=range(len(ids))), rest)
    return EventLog(name or "log", variants, cases, columns)


def _xes(data: bytes) -> pd.DataFrame:
    rows = []
    for _, trace in ElementTree.iterparse(io.BytesIO(data)):
        if trace.tag.endswith("trace"):
            case = {f"case:{child.get('key')}": child.get("value") for child in trace if child.get("key")}
            rows += [case | {a.get("key"): a.get("value") for a in event} for event in trace.findall("{*}event")]
            trace.clear()
    return pd.DataFrame(rows)

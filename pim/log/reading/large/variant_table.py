"""The variant table: a Parquet file with one row per variant, which opens like a log.

Version 1 has the columns `activities` (a list of text) and `cases` (a count). The file's metadata holds the version,
and the name, columns and notes of the log it was made from.
"""

import json
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from pim.base.errors import InputError
from pim.base.files import whole_file
from pim.log.event_log import EventLog
from pim.log.reading.cells import whole
from pim.log.reading.formats.parquet import opened
from pim.log.variants import Variants, group_traces, offsets_of

VERSION = 1
KEY = b"pim.variant_table"
NO_DETAILS = "it has no case ids, times or attributes."


def write_variant_table(log: EventLog, path: Path) -> None:
    variants = log.variants
    notes = [note for note in log.notes if not note.endswith(NO_DETAILS)]  # the reader says so itself
    about = {"version": VERSION, "source": log.name, "columns": dict(log.columns), "notes": notes}
    table = pa.table({"activities": traces_of(variants), "cases": variants.counts}, metadata={KEY: json.dumps(about)})
    with whole_file(path) as file:
        pq.write_table(table, file, compression="zstd", write_page_checksum=True)


def is_variant_table(schema: pa.Schema) -> bool:
    """Tools that rewrite a Parquet file drop its metadata, so the columns count as evidence too."""
    if KEY in (schema.metadata or {}):
        return True
    return sorted(schema.names) == ["activities", "cases"] and pa.types.is_nested(schema.field("activities").type)


def read_variant_table(source: Path | bytes, name: str) -> EventLog:
    try:
        with pq.ParquetFile(opened(source), page_checksum_verification=True) as file:
            about = _about(file.schema_arrow, name)
            table = file.read(["activities", "cases"])
        traces = table["activities"].cast(pa.large_list(pa.large_string())).combine_chunks()
        counts = table["cases"].cast(pa.int64())
        notes = [str(note) for note in about.get("notes", ())]
        columns = {
            role: tuple(name) if isinstance(name, list) else name for role, name in about.get("columns", {}).items()
        }
    except (InputError, MemoryError):
        raise
    except (pa.ArrowException, OSError, AttributeError, KeyError, TypeError, ValueError) as error:
        raise _damaged(name, "it cannot be read") from error
    events = traces.flatten()
    if traces.null_count or events.null_count or counts.null_count or not len(events):
        raise _damaged(name, "it has no events, or empty cells")
    if pc.min(counts).as_py() < 1:
        raise _damaged(name, "a variant has no cases")
    origin = f"This is the variant table of {about.get('source', 'a log')}: {NO_DETAILS}"
    return EventLog(name, variants_in(traces, counts), None, columns, (origin, *notes))


def traces_of(variants: Variants) -> pa.Array:
    names = pa.array(variants.activities, pa.large_string()).take(variants.events)
    return pa.LargeListArray.from_arrays(variants.offsets, names)


def variants_in(traces: pa.Array | pa.ChunkedArray, counts: pa.ChunkedArray) -> Variants:
    """Reverse `traces_of`. Equal traces are merged."""
    events = whole(pc.list_flatten(traces)).dictionary_encode()
    offsets = offsets_of(np.asarray(pc.list_value_length(traces)))
    return group_traces(events.dictionary.to_pylist(), np.asarray(events.indices), offsets, counts.to_numpy())[0]


def _about(schema: pa.Schema, name: str) -> dict:
    about = json.loads((schema.metadata or {}).get(KEY, '{"version": 1}'))
    if about["version"] > VERSION:
        raise InputError(
            f"{name} is a variant table of version {about['version']}, and this PIM Explorer reads up to "
            f"version {VERSION}: update PIM Explorer."
        )
    return about


def _damaged(name: str, cause: str) -> InputError:
    return InputError(f"The variant table {name} is damaged ({cause}): make it again with `pim variants`.")

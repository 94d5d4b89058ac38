"""From a file or a DataFrame to an event log."""

from pathlib import Path
from typing import TypeAlias

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from pim.base.errors import InputError
from pim.base.progress import Progress
from pim.log.event_log import EventLog
from pim.log.reading.assembling import assemble
from pim.log.reading.formats.content import Content, unpacked
from pim.log.reading.formats.detection import PARQUET, table_in
from pim.log.reading.formats.frames import arrow_table, object_table
from pim.log.reading.large.parts import parts_table
from pim.log.reading.large.reader import read_large
from pim.log.reading.large.variant_table import is_variant_table, read_variant_table
from pim.log.reading.options import ReadOptions
from pim.log.reading.table import Table

Source: TypeAlias = str | Path | bytes | pd.DataFrame  # or another table in memory: see `object_table`

READING_SHARE = 0.85  # of the time; the rest goes into making cases of the rows


def read(
    source: Source,
    options: ReadOptions = ReadOptions(),  # noqa: B008
    *,
    name: str | None = None,
    progress: Progress | None = None,
) -> EventLog:
    """Raises InputError, or its ChoiceNeeded where an option would help. `progress` gets shares from 0 to 1."""
    name, reached = name or name_of(source), 0.0

    def report(share: float) -> None:
        nonlocal reached
        reached = max(reached, share * READING_SHARE)  # a file may be read twice, to try another encoding
        if progress:
            progress(reached)

    try:
        path = Path(source).expanduser() if isinstance(source, str | Path) else None
        large = path and read_large(path, options, name, report)
        found = large or load(source, options, name, report)
        pa.default_memory_pool().release_unused()  # Arrow keeps what it has freed, while NumPy asks for more
        log = found if isinstance(found, EventLog) else assemble(found, options, name)
    except MemoryError:
        raise InputError(f"{name} is too large for the memory that is free on this machine.") from None
    if progress:
        progress(1.0)
    return log


def name_of(source: Source) -> str:
    if isinstance(source, str | Path):
        return Path(source).name or str(source)
    return "The file" if isinstance(source, bytes) else "DataFrame"


def load(
    source: Source, options: ReadOptions, name: str, progress: Progress | None = None, most_rows: int | None = None
) -> Table | EventLog:
    """The rows as they stand in the source, or the log itself for a variant table."""
    if not isinstance(source, str | Path | bytes):
        return object_table(source, name, most_rows)
    if not isinstance(source, bytes):
        source = Path(source).expanduser()
        if source.is_dir():
            if source.suffix.lower() != ".parquet":
                raise InputError(f"{name} is a folder: name a log in it.")
            return arrow_table(parts_table(source, most_rows))
        if source.exists() and not source.is_file():  # a pipe can be read only once
            source = source.read_bytes()
    content = unpacked(Content(name, source, progress), options.member)
    if content.head.startswith(PARQUET):
        plain = content.source if isinstance(content.source, Path) and not content.layers else None
        if _holds_variants(file := plain or pa.BufferReader(content.whole())):
            return read_variant_table(file, name)
        if plain and most_rows:
            return arrow_table(parts_table(plain, most_rows))
    return table_in(content, options, most_rows)


def _holds_variants(file: Path | pa.NativeFile) -> bool:
    try:
        return is_variant_table(pq.read_schema(file))
    except (pa.ArrowException, OSError, UnicodeError):
        return False  # reading it as a table names the fault

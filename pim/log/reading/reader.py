"""From a file or a DataFrame to an event log."""

from contextlib import suppress
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from pim.base.errors import InputError
from pim.base.progress import Progress
from pim.log.event_log import EventLog
from pim.log.reading.assembling import assemble
from pim.log.reading.formats.content import Content, unpacked
from pim.log.reading.formats.detection import table_in
from pim.log.reading.formats.frames import object_table
from pim.log.reading.formats.gathering import free_memory
from pim.log.reading.formats.parquet import MAGIC, parquet_of, parquet_table
from pim.log.reading.large.reader import read_variants
from pim.log.reading.large.variant_table import is_variant_table, read_variant_table
from pim.log.reading.options import ReadOptions
from pim.log.reading.table import Table

Source: TypeAlias = str | Path | bytes | pd.DataFrame  # or another table in memory: see `object_table`

READING_SHARE = 0.85  # of the time; the rest goes into making cases of the rows
ROOM_FOR_VARIANTS = 1_500_000_000  # bytes; past this, a log of which only the variants are wanted is read in slices


def read(
    source: Source,
    options: ReadOptions = ReadOptions(),  # noqa: B008
    *,
    name: str | None = None,
    progress: Progress | None = None,
    variants_suffice: bool = False,
) -> EventLog:
    """Read a log, or raise InputError: its ChoiceNeeded where an option would help.

    `progress` gets shares from 0 to 1. Of a CSV or Parquet file that memory cannot hold, only the variants are kept.
    """
    name, reached = name or name_of(source), 0.0
    path = Path(source).expanduser() if isinstance(source, str | Path) else None

    def report(share: float) -> None:
        nonlocal reached
        reached = max(reached, share * READING_SHARE)  # a file may be read twice, such as in another encoding
        if progress:
            progress(reached)

    def whole(room: float | None) -> EventLog | None:
        try:
            found = load(source, options, name, report, room)
            return found if isinstance(found, EventLog) else assemble(found, options, name)
        except MemoryError:
            return None

    log = whole((min(free_memory(), ROOM_FOR_VARIANTS) if variants_suffice else free_memory()) if path else None)
    if path and not log:
        with suppress(MemoryError):
            log = read_variants(path, options, name, report) or whole(None)
    if not log:
        raise InputError(f"{name} is too large for the memory that is free on this machine.")
    if progress:
        progress(1.0)
    return log


def name_of(source: Source) -> str:
    if isinstance(source, str | Path):
        return Path(source).name or str(source)
    return "The file" if isinstance(source, bytes) else "DataFrame"


def load(
    source: Source,
    options: ReadOptions,
    name: str,
    progress: Progress | None = None,
    room: float | None = None,
    most_rows: int | None = None,
) -> Table | EventLog:
    """Return the rows as they stand in the source, or the log itself for a variant table."""
    if not isinstance(source, str | Path | bytes):
        return object_table(source, name, most_rows)
    if not isinstance(source, bytes):
        source = Path(source).expanduser()
        if source.is_dir() and source.suffix.lower() != ".parquet":
            raise InputError(f"{name} is a folder: name a log in it.")
        if source.exists() and not (source.is_file() or source.is_dir()):  # a pipe can be read only once
            source, room = source.read_bytes(), None
    if not (isinstance(source, Path) and source.is_dir()):
        content = unpacked(Content(name, source, progress), options.member)
        if not content.head.startswith(MAGIC):
            return table_in(content, options, room, most_rows)
        if content.layers or isinstance(source, bytes):
            source, room = content.whole(), None
    parquet = parquet_of(source, name)
    if is_variant_table(parquet.schema):
        return read_variant_table(parquet.pieces[0].source if parquet.pieces else source, name)
    return parquet_table(parquet, name, room, most_rows, progress)

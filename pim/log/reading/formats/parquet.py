"""A Parquet file, or a `.parquet` folder of parts, read as one table: by file name, then by row."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from pim.base.errors import InputError
from pim.base.progress import Progress
from pim.log.reading.cells import TEXT, as_text, whole
from pim.log.reading.formats.frames import arrow_table
from pim.log.reading.formats.gathering import check_room, gathered
from pim.log.reading.table import Table, unique_names

MAGIC = b"PAR1"
BATCH_ROWS = 1 << 19
PIECE_ROWS = 1_000_000
NO_VALUE = "__HIVE_DEFAULT_PARTITION__"


@dataclass(frozen=True)
class Piece:
    """Row groups of one file, which one task of Spark reads."""

    source: Path | bytes
    name: str
    groups: list[int]
    first_row: int  # counted through all parts
    types: dict[str, pa.DataType]  # of the columns of all parts
    constants: dict[str, str | None]  # columns that are written in its folders' names, such as year=2024

    def tables(self, wanted: Collection[str] | None = None, rows: int = BATCH_ROWS) -> Iterator[Table]:
        """A column that the file lacks is blank."""
        titles = dict(zip(unique_names(self.types), self.types, strict=True))
        titles = {title: key for title, key in titles.items() if wanted is None or title in wanted}
        first = self.first_row
        with _reading(self.name):
            about = pq.read_metadata(opened(self.source))
            chunks = [about.row_group(self.groups[0]).column(place) for place in range(about.num_columns)]
            # Text that repeats stays encoded, so that a small file cannot unpack to a huge one.
            repeating = [each.path_in_schema for each in chunks if each.total_uncompressed_size < 4 * each.num_values]
            options = {"pre_buffer": False, "buffer_size": 1 << 20, "page_checksum_verification": True}
            file = pq.ParquetFile(opened(self.source), metadata=about, read_dictionary=repeating, **options)
        with file, _reading(self.name):
            stored = [key for key in titles.values() if key in file.schema_arrow.names and key not in self.constants]
            for batch in file.iter_batches(rows, self.groups, stored, use_threads=False):
                batch.validate(full=True)
                found = dict(zip(batch.column_names, batch.columns, strict=True))
                for key in set(titles.values()) - found.keys():
                    found[key] = pa.repeat(pa.scalar(self.constants.get(key)), len(batch))
                table = arrow_table(
                    pa.table({title: _as_type(found[key], self.types[key]) for title, key in titles.items()})
                )
                table.places = np.arange(first, first := first + len(batch), dtype=np.min_scalar_type(-first - 1))
                yield table


@dataclass(frozen=True)
class Parquet:
    schema: pa.Schema  # of the first part
    rows: int
    pieces: list[Piece]


def parquet_of(source: Path | bytes, name: str) -> Parquet:
    parts = _parts_of(source, name) if isinstance(source, Path) and source.is_dir() else [(source, name, {})]
    kinds: dict[str, set[pa.DataType]] = {}
    types: dict[str, pa.DataType] = {}
    pieces: list[Piece] = []
    schemas, row = [], 1
    for part, title, constants in parts:
        with _reading(title):
            about = pq.read_metadata(opened(part))
            schemas.append(about.schema.to_arrow_schema())
            for key, kind in [*((each.name, each.type) for each in schemas[-1]), *((key, TEXT) for key in constants)]:
                kinds.setdefault(key, set()).add(kind.value_type if pa.types.is_dictionary(kind) else kind)
            for group in range(about.num_row_groups):
                if not group or row - pieces[-1].first_row >= PIECE_ROWS:
                    pieces.append(Piece(part, title, [], row, types, constants))
                pieces[-1].groups.append(group)
                row += about.row_group(group).num_rows
    for key, found in kinds.items():  # parts may differ in a column's type, and text holds the values of any two
        found -= {pa.null()}
        types[key] = found.pop() if len(found) == 1 and not found & {pa.string(), pa.string_view()} else TEXT
    return Parquet(schemas[0], row - 1, pieces)


def parquet_table(
    parquet: Parquet, name: str, room: float | None, most_rows: int | None, progress: Progress | None = None
) -> Table:
    if not (parquet.rows and parquet.schema.names):
        raise InputError(f"{name} has no events.")
    if not most_rows:
        check_room(parquet.rows, len(parquet.schema), 0, room, name)

    def batches() -> Iterator[Table]:
        for piece in parquet.pieces:
            yield from piece.tables(rows=most_rows or BATCH_ROWS)
            if progress:
                progress(piece.first_row / parquet.rows)

    return gathered(batches(), name, room, most_rows)


def _as_type(cells: pa.Array, kind: pa.DataType) -> pa.Array:
    """Text and numbers come as codes, which take less memory."""
    cells = whole(cells)
    if kind == TEXT:
        cells = cells if pa.types.is_dictionary(cells.type) else as_text(cells).dictionary_encode()
        return pa.DictionaryArray.from_arrays(cells.indices, as_text(cells.dictionary), safe=False)
    cells = cells.dictionary_decode() if pa.types.is_dictionary(cells.type) else cells
    cells = cells.cast(kind)
    return cells.dictionary_encode() if pa.types.is_integer(kind) or kind == pa.float64() else cells


def opened(source: Path | bytes) -> Path | pa.NativeFile:
    return source if isinstance(source, Path) else pa.BufferReader(source)


def _parts_of(folder: Path, name: str) -> list[tuple[Path | bytes, str, dict[str, str | None]]]:
    if (folder / "_delta_log").exists():
        raise InputError(
            f"{name} is a Delta table, whose parts may hold deleted rows: "
            "load it in Spark and pass the DataFrame to pim.read_log."
        )
    parts: list[tuple[Path | bytes, str, dict[str, str | None]]] = []
    for inner in sorted((file.relative_to(folder) for file in _files_in(folder)), key=Path.as_posix):
        pairs = (title.split("=", 1) for title in inner.parent.parts if "=" in title)
        constants = {unquote(key): None if value == NO_VALUE else unquote(value) for key, value in pairs}
        parts.append((folder / inner, str(folder / inner), constants))
    if not parts:
        raise InputError(f"The folder {name} holds no Parquet files, so there are no events.")
    return parts


def _files_in(folder: Path) -> Iterator[Path]:
    """Writers keep their bookkeeping under names that start with a dot or an underscore."""
    with _reading(str(folder)):
        for entry in (entry for entry in folder.iterdir() if entry.name[0] not in "._" or "=" in entry.name[1:]):
            if entry.is_dir():
                yield from _files_in(entry)
                continue
            with entry.open("rb") as file:
                if entry.suffix.lower() == ".parquet" or file.read(len(MAGIC)) == MAGIC:
                    yield entry


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except (OSError, pa.ArrowException, UnicodeError) as error:
        if isinstance(error, OSError) and error.errno:
            raise InputError(f"{name} cannot be read ({error.strerror}).") from error
        raise InputError(f"{name} is a Parquet file that is damaged or cut short: export it again.") from error

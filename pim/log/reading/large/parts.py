"""A Parquet file, or a `.parquet` folder of parts, read as one table: by file name, then by row."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

import pyarrow as pa
import pyarrow.parquet as pq

from pim.base.errors import InputError
from pim.log.reading.cells import TEXT, as_text, whole

MAGIC = b"PAR1"
BATCH_ROWS = 262_144
NO_VALUE = "__HIVE_DEFAULT_PARTITION__"


@dataclass(frozen=True)
class Part:
    path: Path
    schema: pa.Schema
    groups: list[int]  # the rows of each row group
    size: int  # unpacked
    constants: dict[str, str | None]  # columns that are written in its folders' names, such as year=2024

    @property
    def columns(self) -> list[str]:
        return [*self.schema.names, *self.constants]

    def batches(
        self,
        columns: Sequence[str],
        repetitive: Sequence[str] = (),
        groups: list[int] | None = None,
        rows: int = BATCH_ROWS,
    ) -> Iterator[pa.Table]:
        """Only these columns are read; one that the part lacks is blank. Text that is `repetitive` stays encoded."""
        stored = [name for name in columns if name in self.columns and name not in self.constants]
        encoded = [name for name in repetitive if name in stored]
        with _reading(self.path), pq.ParquetFile(self.path, read_dictionary=encoded, **_STREAMING) as file:
            for batch in file.iter_batches(rows, groups, stored, use_threads=False):
                batch.validate(full=True)
                found = dict(zip(batch.column_names, batch.columns, strict=True))
                yield pa.table(
                    {name: found[name] if name in stored else self._constant(name, len(batch)) for name in columns}
                )

    def _constant(self, name: str, rows: int) -> pa.Array:
        return pa.repeat(pa.scalar(self.constants.get(name)), rows)


_STREAMING = {"pre_buffer": False, "buffer_size": 1 << 20, "page_checksum_verification": True}


def parts_of(path: Path) -> list[Part]:
    if not path.is_dir():
        return [_part(path, {})]
    if (path / "_delta_log").exists():
        raise InputError(
            f"{path.name} is a Delta table, whose parts may hold deleted rows: "
            "load it in Spark and pass the DataFrame to pim.read_log."
        )
    inner_paths = sorted((file.relative_to(path) for file in _files_in(path)), key=Path.as_posix)
    if not inner_paths:
        raise InputError(f"The folder {path.name} holds no Parquet files, so there are no events.")
    return [_part(path / inner, _constants(inner)) for inner in inner_paths]


def parts_table(path: Path, most_rows: int | None = None) -> pa.Table:
    """All columns of a log that fits in memory, or of its first rows."""
    parts = parts_of(path)
    columns = list(dict.fromkeys(name for part in parts for name in part.columns))
    tables: list[pa.Table] = []
    for table in (table for part in parts for table in part.batches(columns, rows=most_rows or BATCH_ROWS)):
        tables.append(table)
        if most_rows and sum(map(len, tables)) >= most_rows:
            break
    if not tables:
        return pa.table({name: pa.nulls(0) for name in columns})
    kinds = {name: common_type(parts, name) for name in columns}
    joined = {name: pa.chunked_array([as_type(table[name], kinds[name]) for table in tables]) for name in columns}
    return pa.table(joined)[:most_rows]


def common_type(parts: Sequence[Part], column: str) -> pa.DataType:
    """Parts may differ in a column's type. Text holds the values of any two."""
    kinds = {part.schema.field(column).type for part in parts if part.schema.names.count(column) == 1}
    kinds |= {pa.string() for part in parts if column in part.constants}
    plain = {kind.value_type if pa.types.is_dictionary(kind) else kind for kind in kinds} - {pa.null()}
    return plain.pop() if len(plain) == 1 and pa.string_view() not in plain else TEXT


def as_type(cells: pa.Array | pa.ChunkedArray, kind: pa.DataType) -> pa.Array:
    """`kind` is what `common_type` gave."""
    cells = whole(cells)
    cells = cells.dictionary_decode() if pa.types.is_dictionary(cells.type) else cells
    return as_text(cells) if kind == TEXT else cells.cast(kind)


def _is_parquet(path: Path) -> bool:
    with _reading(path), path.open("rb") as file:
        return file.read(len(MAGIC)) == MAGIC


def _files_in(folder: Path) -> Iterator[Path]:
    """Writers keep their bookkeeping under names that start with a dot or an underscore."""
    with _reading(folder):
        entries = [entry for entry in folder.iterdir() if entry.name[0] not in "._" or "=" in entry.name[1:]]
    for entry in entries:
        if entry.is_dir():
            yield from _files_in(entry)
        elif entry.suffix.lower() == ".parquet" or _is_parquet(entry):
            yield entry


def _constants(inner: Path) -> dict[str, str | None]:
    pairs = (folder.split("=", 1) for folder in inner.parent.parts if "=" in folder)
    return {unquote(name): None if value == NO_VALUE else unquote(value) for name, value in pairs}


def _part(path: Path, constants: dict[str, str | None]) -> Part:
    with _reading(path):
        about = pq.read_metadata(path)
        groups = [about.row_group(group) for group in range(about.num_row_groups)]
        rows, size = [group.num_rows for group in groups], sum(group.total_byte_size for group in groups)
        return Part(path.absolute(), about.schema.to_arrow_schema(), rows, size, constants)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except (OSError, pa.ArrowException, UnicodeError) as error:
        if isinstance(error, OSError) and error.errno:
            raise InputError(f"{path} cannot be read ({error.strerror}).") from error
        raise InputError(f"{path} is a Parquet file that is damaged or cut short: export it again.") from error

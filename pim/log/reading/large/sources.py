"""A Parquet or CSV log as its first rows, and as pieces that are read in batches."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np
import pyarrow as pa

from pim.base import limits
from pim.base.progress import Progress
from pim.log.reading import shapes
from pim.log.reading.formats.content import ZIP, Content, unpacked
from pim.log.reading.formats.detection import OLD_EXCEL, PARQUET, table_in
from pim.log.reading.formats.frames import arrow_table
from pim.log.reading.large.blocks import survey
from pim.log.reading.large.parts import Part, as_type, common_type, parts_of, parts_table
from pim.log.reading.large.plan import HEAD_ROWS, Plan
from pim.log.reading.large.variant_table import is_variant_table
from pim.log.reading.options import ReadOptions
from pim.log.reading.table import Column, Table, unique_names

LARGE_ROWS = 3_000_000  # every public log has fewer, and so keeps its times and attributes
FEWEST_ROW_BYTES = 2  # of a row of text in a packed file
PIECE_ROWS = 1_000_000


class Piece(Protocol):
    """A stretch of a file that one thread or one Spark task reads."""

    def tables(self, plan: Plan) -> Iterator[Table]: ...


@dataclass(frozen=True)
class Source:
    head: Table
    rows: int  # about
    notes: list[str]
    pieces: Callable[[Plan], Sequence[Piece]]


def source_of(
    path: Path, options: ReadOptions, name: str, progress: Progress | None = None, any_size: bool = False
) -> Source | None:
    """None for a log that the ordinary reader takes: a small one, or one in another format or shape."""
    if path.is_dir():
        return _parquet(path, options, name, any_size) if path.suffix.lower() == ".parquet" else None
    if not path.is_file():
        return None
    with Content(name, path).guard(), path.open("rb") as file:
        parquet = file.read(len(PARQUET)) == PARQUET
    if parquet:
        return _parquet(path, options, name, any_size)
    if not any_size and path.stat().st_size < LARGE_ROWS * FEWEST_ROW_BYTES:
        return None
    return _text(unpacked(Content(name, path, progress), options.member), options, any_size)


def _text(content: Content, options: ReadOptions, any_size: bool) -> Source | None:
    if content.head.startswith((PARQUET, OLD_EXCEL, *ZIP)) or content.head.lstrip(b"\xef\xbb\xbf").startswith(b"<?xml"):
        return None
    head = table_in(content, options, HEAD_ROWS)
    if head.format != "CSV" or not shapes.holds_events(head, options, content.name):
        return None
    piece, lines, size, notes = survey(content, options)
    if not (any_size or _is_large(lines, size)):
        return None
    if piece.encoding != head.used["encoding"]:
        head = next(piece.whole_tables())
    return Source(head, lines, notes, lambda plan: [piece])


def _parquet(path: Path, options: ReadOptions, name: str, any_size: bool) -> Source | None:
    parts = parts_of(path)
    rows = sum(sum(part.groups) for part in parts)
    if is_variant_table(parts[0].schema) or not (any_size or _is_large(rows, sum(part.size for part in parts))):
        return None
    head = arrow_table(parts_table(path, HEAD_ROWS))
    if not shapes.holds_events(head, options, name):
        return None
    return Source(head, rows, [], lambda plan: list(_parquet_pieces(parts, plan)))


def _is_large(rows: int, size: int) -> bool:
    return rows > LARGE_ROWS or size > limits.TABLE_BYTES


@dataclass(frozen=True)
class _RowGroups:
    part: Part
    groups: list[int]
    first_row: int  # counted through all parts
    spelled: dict[str, str]  # each column's name in the file
    time_types: dict[str, pa.DataType]  # which all parts can be cast to

    def tables(self, plan: Plan) -> Iterator[Table]:
        row = self.first_row
        repetitive = [self.spelled[name] for name in plan.name_columns]
        for batch in self.part.batches(list(self.spelled.values()), repetitive, self.groups):
            cells = dict(zip(self.spelled, batch.columns, strict=True))
            cells |= {name: as_type(cells[name], kind) for name, kind in self.time_types.items()}
            yield Table("Parquet", {name: Column(cells[name]) for name in cells}, np.arange(row, row + len(batch)))
            row += len(batch)


def _parquet_pieces(parts: Sequence[Part], plan: Plan) -> Iterator[_RowGroups]:
    stored = list(dict.fromkeys(name for part in parts for name in part.columns))
    names = dict(zip(unique_names(stored), stored, strict=True))
    spelled = {name: names[name] for name in plan.columns}
    time_types = {name: common_type(parts, spelled[name]) for name in plan.time_columns}
    row = 1
    for part in parts:
        groups, first_row = [], row
        for group, rows in enumerate(part.groups):
            groups.append(group)
            row += rows
            if row - first_row >= PIECE_ROWS or group == len(part.groups) - 1:
                yield _RowGroups(part, groups, first_row, spelled, time_types)
                groups, first_row = [], row

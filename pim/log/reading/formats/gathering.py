"""One table from the batches of a file, as long as there is room for it."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import psutil
import pyarrow as pa

from pim.base import limits
from pim.log.reading.cells import whole
from pim.log.reading.table import Column, Table, code_type

ROW_BYTES, CELL_BYTES = 50, 6  # that reading needs at its peak, besides the text itself


def free_memory() -> float:
    """Return the bytes that are free on the machine, or in the container that this runs in."""
    free = psutil.virtual_memory().available
    with suppress(OSError, ValueError):
        free = min(free, int(Path("/sys/fs/cgroup/memory.max").read_text()) - psutil.Process().memory_info().rss)
    return free


def check_room(rows: int, columns: int, size: int, room: float | None, name: str) -> None:
    """A file that can be read in slices instead has `room` in bytes. For any other, the fixed limits hold."""
    limits.check_table(rows if room is None else 0, columns, name)
    if room is None:
        limits.check(size, limits.TABLE_BYTES, name, "bytes for a table that is read into memory")
    elif rows * (ROW_BYTES + CELL_BYTES * columns) + size > room:
        raise MemoryError


def gathered(batches: Iterable[Table], name: str, room: float | None = None, most_rows: int | None = None) -> Table:
    """Join batches that have the same columns; there must be at least one. It stops once it has `most_rows`."""
    pieces: dict[str, list[pa.Array]] = {}
    places, notes, rows, size = [], [], 0, 0
    for batch in batches:
        for title, column in batch.columns.items():
            pieces.setdefault(title, []).append(cells := _narrowed(column.raw))
            size += cells.nbytes
        places.append(batch.places)
        notes += batch.notes
        check_room(rows := rows + len(batch), len(pieces), size, room, name)
        if most_rows and rows >= most_rows:
            break
    columns = {title: Column(_joined(pieces.pop(title))) for title in list(pieces)}
    return replace(batch, columns=columns, places=np.concatenate(places), notes=notes)


def _narrowed(cells: pa.Array) -> pa.Array:
    if not pa.types.is_dictionary(cells.type):
        return cells
    codes = cells.indices.cast(pa.from_numpy_dtype(code_type(len(cells.dictionary))), safe=False)
    return pa.DictionaryArray.from_arrays(codes, cells.dictionary, safe=False)


def _joined(pieces: list[pa.Array]) -> pa.Array:
    if len(pieces) > 1 and pa.types.is_dictionary(kind := pieces[0].type):
        wide = pa.dictionary(pa.int32(), kind.value_type)
        pieces[:] = [piece.cast(wide) for piece in pieces]
    joined = _narrowed(whole(pa.chunked_array(pieces)))
    pieces.clear()
    pa.default_memory_pool().release_unused()  # Arrow keeps what it has freed, while NumPy asks for more
    return joined

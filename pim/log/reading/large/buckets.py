"""Rows dealt into buckets by their case, so that each bucket holds whole cases and fits in memory."""

import tempfile
import threading
from collections.abc import Sequence
from contextlib import suppress
from types import TracebackType
from typing import IO, Self

import numpy as np
import pyarrow as pa

from pim.base.kernel import kernel
from pim.log.reading.large.temporary_space import temporary_space
from pim.log.variants import offsets_of

BUCKET_ROWS = 150_000  # few enough to be grouped and sorted in the processor's cache
MANY_BUCKETS = 1024  # past this, dealing gets slow, so buckets grow instead
MOST_BUCKET_ROWS = 2_000_000
MEMORY_BYTES = 400_000_000  # rows wait in memory up to this size, and then on disk


class Buckets:
    """`add` takes what `dealt` returns. A bucket's rows keep the order in which they were added.

    The file on disk has no name, so it goes with the process however that ends.
    """

    def __init__(self, expected_rows: int) -> None:
        self.count = bucket_count(expected_rows)
        self._waiting: list[list[pa.RecordBatch]] = [[] for _ in range(self.count)]
        self._waiting_bytes = 0
        self._file: IO[bytes] | None = None
        self._stretches: list[list[tuple[int, int]]] = [[] for _ in range(self.count)]  # of the file: start and size
        self._file_lock = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._waiting.clear()
        if self._file:
            with suppress(OSError):  # what a full disk did not take
                self._file.close()

    def add(self, pieces: Sequence[pa.RecordBatch]) -> None:
        for waiting, piece in zip(self._waiting, pieces, strict=True):
            if len(piece):
                waiting.append(piece)
        self._waiting_bytes += pieces[0].get_total_buffer_size()  # the pieces share their buffers
        if self._waiting_bytes > MEMORY_BYTES:
            with temporary_space():
                self._spill()

    def filled(self) -> list[int]:
        return [bucket for bucket in range(self.count) if self._waiting[bucket] or self._stretches[bucket]]

    def rows(self, bucket: int) -> pa.Table:
        """Threads may call this side by side, once all rows are added."""
        pieces = [piece for stretch in self._stretches[bucket] for piece in self._load(*stretch)]
        pieces += self._waiting[bucket]
        return pa.Table.from_batches(pieces).combine_chunks()

    def _spill(self) -> None:
        self._file = file = self._file or tempfile.TemporaryFile(prefix="pim-")  # noqa: SIM115
        for waiting, stretches in zip(self._waiting, self._stretches, strict=True):
            if waiting:
                stretches.append((file.tell(), file.write(packed(pa.Table.from_batches(waiting)))))
                waiting.clear()
        file.flush()
        self._waiting_bytes = 0

    def _load(self, start: int, size: int) -> list[pa.RecordBatch]:
        assert self._file
        with self._file_lock, temporary_space():
            self._file.seek(start)
            data = self._file.read(size)
        return list(pa.ipc.open_stream(data))


def bucket_count(rows: int) -> int:
    return max(min(rows // BUCKET_ROWS + 1, MANY_BUCKETS), rows // MOST_BUCKET_ROWS)


def dealt(rows: pa.RecordBatch, case_columns: Sequence[str], count: int) -> list[pa.RecordBatch]:
    """A piece for each of `count` buckets. Rows with no case id are spread evenly, as there may be any number."""
    hashes = np.zeros(len(rows), np.uint64)
    for name in case_columns:
        ids = rows[name].fill_null("")
        _, offsets, text = ids.buffers()
        if len(ids) and text:
            _hash_into(hashes, np.frombuffer(text, np.uint8), np.frombuffer(offsets, np.int64)[ids.offset :])
    blank = np.flatnonzero(hashes == 0)
    bucket = ((hashes >> np.uint64(32)).astype(np.uint32) % np.uint32(count)).astype(np.min_scalar_type(count))
    bucket[blank] = blank % count
    rows = rows.take(np.argsort(bucket, kind="stable"))
    sizes = np.bincount(bucket, minlength=count)
    return [rows.slice(start, size) for start, size in zip(offsets_of(sizes).tolist(), sizes.tolist(), strict=False)]


def packed(rows: pa.Table) -> pa.Buffer:
    stream = pa.BufferOutputStream()
    with pa.ipc.new_stream(stream, rows.schema) as writer:
        writer.write_table(rows.combine_chunks())
    return stream.getvalue()


@kernel
def _hash_into(hashes: np.ndarray, text: np.ndarray, offsets: np.ndarray) -> None:
    """Multiplicative hashing of each string, as pyarrow offers no hash function. The high bits are the good ones."""
    for row in range(len(hashes)):
        value = hashes[row]
        for place in range(offsets[row], offsets[row + 1]):
            value = (value ^ np.uint64(text[place])) * np.uint64(0x9E3779B97F4A7C15)
        hashes[row] = value

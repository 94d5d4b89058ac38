"""Rows dealt into buckets by their case, so that each bucket holds whole cases and fits in memory."""

import tempfile
import threading
from collections.abc import Sequence
from types import TracebackType
from typing import IO, Self

import numpy as np
import pyarrow as pa

from pim.kernel import kernel
from pim.log.variants import offsets_of

BUCKET_ROWS = 150_000  # few enough to be grouped and sorted in the processor's cache
MOST_BUCKETS = 1024
MEMORY_BYTES = 400_000_000  # rows wait in memory up to this size, and then on disk


class Buckets:
    """`add` takes what `deal` returns. A bucket's rows keep the order in which they were added.

    The file on disk has no name, so it goes with the process however that ends.
    """

    def __init__(self, expected_rows: int) -> None:
        self.count = min(expected_rows // BUCKET_ROWS + 1, MOST_BUCKETS)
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
            self._file.close()

    def deal(self, rows: pa.RecordBatch) -> list[pa.RecordBatch]:
        """A piece for each bucket, by the text in the column `case`. Threads may call this side by side."""
        ids = rows["case"].cast(pa.large_string())
        _, offsets, text = ids.buffers()
        bounds = np.frombuffer(offsets, np.int64, len(ids) + 1, ids.offset * 8)
        bucket = _buckets_of(np.frombuffer(text, np.uint8), bounds, self.count)
        dealt = rows.take(np.argsort(bucket, kind="stable"))
        sizes = np.bincount(bucket, minlength=self.count)
        return [dealt.slice(start, size) for start, size in zip(offsets_of(sizes), sizes, strict=False)]

    def add(self, pieces: Sequence[pa.RecordBatch]) -> None:
        for waiting, piece in zip(self._waiting, pieces, strict=True):
            if len(piece):
                waiting.append(piece)
        self._waiting_bytes += pieces[0].get_total_buffer_size()  # the pieces share their buffers
        if self._waiting_bytes > MEMORY_BYTES:
            self._spill()

    def rows(self, bucket: int) -> pa.Table | None:
        """None for an empty bucket. Threads may call this side by side, once all rows are added."""
        pieces = [piece for stretch in self._stretches[bucket] for piece in self._load(*stretch)]
        pieces += self._waiting[bucket]
        return pa.Table.from_batches(pieces).combine_chunks() if pieces else None

    def _spill(self) -> None:
        self._file = file = self._file or tempfile.TemporaryFile(prefix="pim-")  # noqa: SIM115
        for waiting, stretches in zip(self._waiting, self._stretches, strict=True):
            if waiting:
                stream = pa.BufferOutputStream()
                with pa.ipc.new_stream(stream, waiting[0].schema) as writer:
                    writer.write_table(pa.Table.from_batches(waiting).combine_chunks())
                stretches.append((file.tell(), file.write(stream.getvalue())))
                waiting.clear()
        file.flush()
        self._waiting_bytes = 0

    def _load(self, start: int, size: int) -> list[pa.RecordBatch]:
        assert self._file
        with self._file_lock:
            self._file.seek(start)
            data = self._file.read(size)
        return list(pa.ipc.open_stream(data))


@kernel
def _buckets_of(text: np.ndarray, offsets: np.ndarray, count: int) -> np.ndarray:
    """By the FNV-1a hash of each string, as pyarrow offers no hash function."""
    buckets = np.empty(len(offsets) - 1, np.uint16)
    for row in range(len(buckets)):
        value = np.uint64(0xCBF29CE484222325)
        for place in range(offsets[row], offsets[row + 1]):
            value = (value ^ np.uint64(text[place])) * np.uint64(0x100000001B3)
        buckets[row] = np.uint32(value ^ (value >> np.uint64(32))) % np.uint32(count)
    return buckets

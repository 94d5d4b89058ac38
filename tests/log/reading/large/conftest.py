import pytest

from pim.log.reading import reader
from pim.log.reading.formats import content, delimited, parquet
from pim.log.reading.large import plan, sources


@pytest.fixture
def go_large(monkeypatch):
    """After a call, memory can hold no CSV or Parquet log, and each is read in many blocks and slices."""

    def shrink(slice_rows=100):
        monkeypatch.setattr(reader, "free_memory", lambda: 0)
        monkeypatch.setattr(parquet, "PIECE_ROWS", 100)
        monkeypatch.setattr(delimited, "BLOCK_BYTES", 2000)
        monkeypatch.setattr(delimited, "TOP_BYTES", 2000)
        monkeypatch.setattr(content, "CHUNK_BYTES", 997)
        monkeypatch.setattr(sources, "HEAD_ROWS", 150)
        monkeypatch.setattr(plan, "SLICE_ROWS", slice_rows)
        monkeypatch.setattr(plan, "LEAST_WAITING", 50)

    return shrink

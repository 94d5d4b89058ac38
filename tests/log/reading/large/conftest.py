import pytest

from pim.log.reading.large import blocks, buckets, sources, summing


@pytest.fixture
def go_large(monkeypatch):
    """After a call, any CSV or Parquet log counts as large, and is read in many blocks and buckets that spill."""

    def shrink(bucket_rows=40):
        monkeypatch.setattr(sources, "LARGE_ROWS", 0)
        monkeypatch.setattr(sources, "PIECE_ROWS", 100)
        monkeypatch.setattr(blocks, "BLOCK_BYTES", 2000)
        monkeypatch.setattr(blocks, "TAIL_BYTES", 300)
        monkeypatch.setattr("pim.log.reading.formats.content.CHUNK_BYTES", 997)
        monkeypatch.setattr(buckets, "BUCKET_ROWS", bucket_rows)
        monkeypatch.setattr(buckets, "MEMORY_BYTES", 6000)
        monkeypatch.setattr(summing, "LEAST_WAITING", 50)

    return shrink

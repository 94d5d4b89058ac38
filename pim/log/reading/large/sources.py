"""A Parquet or CSV log as its first rows, and as pieces that are read in batches."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from pim.base.encodings import as_utf8
from pim.log.reading import shapes
from pim.log.reading.formats.content import Content, unpacked
from pim.log.reading.formats.decoding import read_text
from pim.log.reading.formats.delimited import delimited_batches
from pim.log.reading.formats.detection import table_in
from pim.log.reading.formats.parquet import MAGIC, Piece, parquet_of, parquet_table
from pim.log.reading.large.plan import HEAD_ROWS
from pim.log.reading.large.variant_table import is_variant_table
from pim.log.reading.options import ReadOptions
from pim.log.reading.table import Table


@dataclass(frozen=True)
class Text:
    """A whole CSV file: a quote may hold line ends, so only a reader that starts at the top knows where records end."""

    content: Content
    encoding: str
    separator: str

    def tables(self, wanted: Collection[str]) -> Iterator[Table]:
        return delimited_batches(as_utf8(self.content.chunks(), self.encoding), self.separator, self.content.name)


class Source(NamedTuple):
    head: Table
    rows: int  # or more
    notes: list[str]
    pieces: Sequence[Piece | Text]


def source_of(path: Path, options: ReadOptions, name: str) -> Source | None:
    """Return None for a log that cannot be read in slices, as it has another format or shape."""
    content = None if path.is_dir() else unpacked(Content(name, path := path.absolute()), options.member)
    if not content or (content.head.startswith(MAGIC) and not content.layers):
        if is_variant_table((parquet := parquet_of(path.absolute(), name)).schema):
            return None
        source = Source(parquet_table(parquet, name, None, HEAD_ROWS), parquet.rows, [], parquet.pieces)
    elif content.head.startswith(MAGIC) or (head := table_in(content, options, most_rows=HEAD_ROWS)).format != "CSV":
        return None
    else:  # a byte far down can decide the encoding
        lines, encoding, notes = read_text(content, options.encoding, _count_lines)
        head = table_in(content, replace(options, encoding=encoding), most_rows=HEAD_ROWS)
        source = Source(head, lines, notes, [Text(content, encoding, head.used["separator"])])
    return source if shapes.holds_events(source.head, options, name) else None


def _count_lines(chunks: Iterator[bytes]) -> int:
    return sum(chunk.count(b"\n") or chunk.count(b"\r") for chunk in chunks)

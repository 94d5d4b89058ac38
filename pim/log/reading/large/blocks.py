"""A large CSV file, cut into blocks of whole records for the ordinary parser."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from pim.base import limits
from pim.base.encodings import as_utf8
from pim.base.kernel import kernel
from pim.log.reading.cells import TEXT
from pim.log.reading.formats.content import Content, unpacked
from pim.log.reading.formats.decoding import read_text
from pim.log.reading.formats.delimited import (
    TOP_BYTES,
    body_start,
    body_table,
    check_last_line,
    layout_of,
    overlong_notes,
)
from pim.log.reading.formats.records import Layout
from pim.log.reading.large.plan import Plan
from pim.log.reading.options import ReadOptions
from pim.log.reading.table import Column, Table

BLOCK_BYTES = 16 << 20
TAIL_BYTES = 1 << 16  # held back, as it takes some lines to tell whether the last is cut short
SPACE, LINE_FEED, RETURN = b" \n\r"


@dataclass(frozen=True)
class TextPiece:
    """A whole file: a quote may hold line ends, so only a reader that starts at the top knows where records end."""

    name: str
    path: Path
    member: str | None
    encoding: str
    layout: Layout
    doubled_returns: bool  # CRLF written through a Windows text stream

    def tables(self, plan: Plan) -> Iterator[Table]:
        for table in self.whole_tables():
            for name in plan.columns:  # a column with no title is dropped from a block in which it is blank
                table.columns.setdefault(name, Column(pa.nulls(len(table), TEXT)))
            yield table

    def whole_tables(self) -> Iterator[Table]:
        layout, kept, overlong = self.layout, 0, []
        for block, lines, last in self._blocks():
            table, left_out = body_table(block, layout, self.name)
            kept += len(table)
            overlong += left_out
            if last:
                check_last_line(block, layout, self.name, layout.skipped_lines + lines + 1)
                table.notes += overlong_notes(overlong, kept, layout, self.name)
            yield table
            layout = replace(layout, skipped_lines=layout.skipped_lines + lines)

    def _blocks(self) -> Iterator[tuple[bytes, int, bool]]:
        """Each with its number of line ends, and whether it is the last."""
        waiting, at_top = bytearray(), True
        separator = self.layout.separator.encode()[-1]

        def block(stop: int) -> tuple[bytes, int]:
            data = bytes(memoryview(waiting)[:stop])
            del waiting[:stop]
            data = data.replace(b"\r\r\n", b"\r\n") if self.doubled_returns else data
            data = data[body_start(data, self.layout) :] if at_top else data
            return data, _line_ends(np.frombuffer(data, np.uint8))

        for chunk in as_utf8(unpacked(Content(self.name, self.path), self.member).chunks(), self.encoding):
            waiting += chunk
            if len(waiting) < BLOCK_BYTES + TAIL_BYTES:
                continue
            stop = _last_record_end(np.frombuffer(waiting, np.uint8)[:-TAIL_BYTES], separator, ord(self.layout.quote))
            if not stop and len(waiting) > BLOCK_BYTES + limits.TEXT_BYTES:
                stop = waiting.rfind(b"\n") + 1 or len(waiting)  # the parser names the fault
            if stop:
                yield *block(stop), False
                at_top = False
        yield *block(len(waiting) - waiting.endswith(b"\x1a")), True


def survey(content: Content, options: ReadOptions) -> tuple[TextPiece, int, int, list[str]]:
    """One quick pass, as a byte far down can decide the encoding. Also gives the lines, the bytes and notes."""
    top, lines, size = b"", 0, 0

    def measure(chunks: Iterator[bytes]) -> Table:
        nonlocal top, lines, size
        top, lines, size = b"", 0, 0
        for chunk in chunks:
            top += chunk[: TOP_BYTES - len(top)]
            lines += _line_ends(np.frombuffer(chunk, np.uint8))
            size += len(chunk)
        return Table("CSV", {}, np.empty(0))

    found = read_text(content, options.encoding, measure)
    layout = layout_of(top.replace(b"\r\r\n", b"\r\n"), options.separator, content.name)
    path = content.source
    assert isinstance(path, Path)
    piece = TextPiece(content.name, path.absolute(), options.member, found.used["encoding"], layout, b"\r\r\n" in top)
    return piece, lines, size, [*found.notes, *layout.notes]


@kernel
def _line_ends(text: np.ndarray) -> int:
    """LF, CRLF or CR."""
    count = 0
    for place in range(len(text) - 1):
        count += (text[place] == LINE_FEED) | ((text[place] == RETURN) & (text[place + 1] != LINE_FEED))
    return count + (len(text) > 0 and (text[-1] == LINE_FEED or text[-1] == RETURN))


@kernel
def _last_record_end(text: np.ndarray, separator: int, quote: int) -> int:
    """Where the last record starts. A quote opens a cell only at its start; elsewhere it is an inch sign."""
    end, quoted, may_open, line_ended = 0, False, True, False
    for place in range(len(text)):
        byte = text[place]
        if quoted:
            quoted = byte != quote  # a second quote then opens the cell again
        elif byte in (LINE_FEED, RETURN):
            may_open = line_ended = True
        else:
            if line_ended:
                end, line_ended = place, False
            quoted = may_open and byte == quote
            may_open = quoted or byte == separator or (may_open and byte == SPACE)
    return end

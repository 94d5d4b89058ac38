"""How far a workbook's sheets reach. calamine holds the rectangle around their cells, and aborts if it cannot."""

import re
from collections.abc import Iterator
from functools import partial

from pim.base import limits
from pim.base.errors import InputError
from pim.base.xml.stream import checked, new_parser
from pim.log.reading.formats.content import CHUNK_BYTES, Content

_CELL = re.compile(rb"""\sr=["']([A-Za-z]{1,7})(\d{1,10})["']""")


def check_extent(content: Content) -> None:
    """For the workbooks that are zip archives. Reading each part to its end also tests its checksum."""
    name = content.name
    with content.archive() as archive, content.guard():
        if "xl/workbook.bin" in archive.namelist():
            raise InputError(f"{name} is a binary Excel workbook: save it as .xlsx.")
        size = sum(entry.file_size for entry in archive.infolist())
        limits.check_unpacked(size, content.size, name)
        limits.check(size, limits.TABLE_BYTES, name, "bytes for a table that is read into memory")
        for entry in archive.infolist():
            with archive.open(entry) as part:
                chunks = iter(partial(part.read, CHUNK_BYTES), b"")
                cells = _ods_cells(chunks, name) if entry.filename == "content.xml" else _xlsx_cells(chunks)
            limits.check(cells, limits.SHEET_CELLS, name, "cells on a sheet")


def _xlsx_cells(chunks: Iterator[bytes]) -> int:
    height, letters, rest = 0, {b"A"}, b""
    for chunk in chunks:
        if cells := _CELL.findall(rest + chunk):
            columns, rows = map(set, zip(*cells, strict=True))
            height, letters = max(height, *map(int, rows)), letters | columns
        rest = chunk[-30:]
    return height * max(sum((c % 32) * 26**place for place, c in enumerate(reversed(column))) for column in letters)


def _ods_cells(chunks: Iterator[bytes], name: str) -> int:
    """Of all sheets together. Empty rows and cells after the last filled one do not count."""
    row = column = height = width = earlier = 0

    def start(tag: str, given: dict[str, str]) -> None:
        nonlocal row, column, height, width, earlier
        if tag == "table:table":
            earlier, row, height, width = earlier + height * width, 0, 0, 0
        elif tag == "table:table-row":
            row, column = row + int(given.get("table:number-rows-repeated", 1)), 0
        elif tag.endswith("table-cell"):
            column += int(given.get("table:number-columns-repeated", 1))
            if any(key.startswith("office:") or key == "table:formula" for key in given):
                height, width = row, max(width, column)

    parser = new_parser(name)
    parser.StartElementHandler = start
    for _ in checked(chunks, parser, name):
        pass
    return earlier + height * width

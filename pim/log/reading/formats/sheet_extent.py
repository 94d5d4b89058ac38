"""How far a workbook's sheets reach. calamine holds the rectangle around their cells, and aborts if it cannot."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from pim.base import limits
from pim.base.errors import InputError
from pim.base.xml.stream import checked, new_parser
from pim.log.reading.formats.content import CHUNK_BYTES, Content

_LONGEST_REFERENCE = 30


def check_extent(content: Content) -> None:
    """Check a workbook that is a zip archive. Reading each part to its end also tests its checksum."""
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


def _xlsx_cells(chunks: Iterator[bytes]) -> float:
    """Return the width times the height that references such as r="AB12" reach."""
    reach, rest = np.ones(2), b""
    for chunk in chunks:
        text = np.frombuffer(rest + chunk + b" " * _LONGEST_REFERENCE, np.uint8)
        signs = np.flatnonzero(text == ord("="))
        places = signs[(text[signs - 1] == ord("r")) & (text[signs - 2] <= ord(" "))] + 2
        column, row = np.zeros((2, len(places)))
        while len(places):  # a character of each reference at a time
            letter, digit = (text[places] | 32) - ord("a"), text[places] - ord("0")  # a byte below them wraps around
            going = np.flatnonzero(((letter < 26) | (digit < 10)) & (column + row < 1e12))
            column = np.where(letter < 26, column * 26 + letter + 1, column)[going]
            row, places = np.where(digit < 10, row * 10 + digit, row)[going], places[going] + 1
            reach = np.maximum(reach, [column[row > 0].max(initial=1), row.max(initial=1)])
        rest = chunk[-_LONGEST_REFERENCE:]
    return float(reach.prod())


def _ods_cells(chunks: Iterator[bytes], name: str) -> int:
    """Count the cells of all sheets together. Empty rows and cells after the last filled one do not count."""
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

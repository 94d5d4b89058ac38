"""What the reader refuses to take on. Each limit is well above real logs; docs/logs.md lists them."""

from pim.base.errors import InputError

FILE_BYTES = 16_000_000_000  # packed or unpacked, of a file that is streamed
TABLE_BYTES = 2_000_000_000  # of a table that is held in memory whole
PACKING_RATIO = 250  # gzip shrinks real logs less than 100 times
RATIO_FREE_BYTES = 64_000_000  # up to this unpacked size, any ratio is harmless
ARCHIVE_DEPTH = 3
XML_DEPTH = 100
HTML_BYTES = 200_000_000
HTML_SPAN = 999  # rows or columns of one cell
TEXT_BYTES = 16_000_000  # of one line, cell or XML tag
ROWS = 50_000_000
COLUMNS = 5_000
CELLS = 1_000_000_000
SHEET_CELLS = 50_000_000
ACTIVITIES = 5_000
TRACE_LENGTH = 200_000
MODEL_TASKS = 2_000  # of a model file
MODEL_PARTS = 20_000  # its nodes and flows
MODEL_DEPTH = 200  # blocks inside each other
MODEL_ELEMENTS = 500_000  # of its XML


def check(amount: float, limit: int, name: str, what: str) -> None:
    if amount > limit:
        raise InputError(f"{name} is past the limit of {limit:,} {what}.")


def check_table(rows: int, columns: int, name: str) -> None:
    check(rows, ROWS, name, "rows")
    check(columns, COLUMNS, name, "columns or attributes")
    check(rows * columns, CELLS, name, "cells")


def check_trace(events: int, name: str) -> None:
    check(events, TRACE_LENGTH, name, "events in one trace")


def check_unpacked(size: int, packed_size: int, name: str) -> None:
    check(size, FILE_BYTES, name, "bytes")
    if size > max(RATIO_FREE_BYTES, PACKING_RATIO * packed_size):
        raise InputError(f"{name} unpacks to more than {PACKING_RATIO} times its size, which is past the limit.")

"""Which format a file has, and the table in it."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain

from pim.base.encodings import marked_encoding
from pim.base.errors import InputError
from pim.base.wording import quoted
from pim.base.xml.stream import checked, declared_encoding, new_parser, root_name
from pim.log.reading.formats.content import ZIP, Content, joined
from pim.log.reading.formats.decoding import read_text
from pim.log.reading.formats.delimited import delimited_batches, named_separator, top_of
from pim.log.reading.formats.gathering import gathered
from pim.log.reading.formats.headers import without_blank_columns
from pim.log.reading.formats.json_records import json_table
from pim.log.reading.formats.mxml import mxml_table
from pim.log.reading.formats.ocel import ocel_table
from pim.log.reading.formats.trace_lines import TOP_BYTES, trace_table
from pim.log.reading.formats.web_table import web_table
from pim.log.reading.formats.workbook import workbook_table
from pim.log.reading.formats.xes import xes_table
from pim.log.reading.options import ReadOptions
from pim.log.reading.table import Table

OLD_EXCEL = b"\xd0\xcf\x11\xe0"
FORMATS = "XES, MXML, CSV, Excel, JSON, OCEL or Parquet"

_OTHER_FILES = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!\x1a": "a RAR archive",
    b"\x28\xb5\x2f\xfd": "packed with Zstandard",
    b"version https://git-lfs": "a Git LFS pointer to the real file",
    b"{\\rtf": "a text document",
}
_OTHER_ROOTS = {
    "definitions": "a BPMN model",
    "pnml": "a Petri net",
    "ptml": "a process tree",
    "svg": "a picture",
    "workbook": "a workbook in the XML of Excel 2003, which Excel can save as .xlsx",
}


def table_in(content: Content, options: ReadOptions, room: float | None = None, most_rows: int | None = None) -> Table:
    """Read any format but Parquet. With `most_rows`, reading may stop once it has that many."""
    if content.head.startswith((*ZIP, OLD_EXCEL)):
        table = workbook_table(content, options.sheet)
    elif content.head.startswith(b"SQLite format"):
        table = ocel_table(content.whole(), "sqlite", content.name)
    else:
        parse = _parser(content, options, room, most_rows)
        table, encoding, notes = read_text(content, options.encoding, parse, declared_encoding(content.head))
        table.used["encoding"], table.notes = encoding, [*notes, *table.notes]
    if content.member:
        table.used["member"], table.offered["member"] = content.member, content.members
    return table


def _parser(
    content: Content, options: ReadOptions, room: float | None, most_rows: int | None
) -> Callable[[Iterator[bytes]], Table]:
    head, name = content.head, content.name
    for magic, what in _OTHER_FILES.items():
        if head.startswith(magic):
            raise _no_log(name, what)
    text = head.decode(marked_encoding(head) or "utf-8", "replace").lstrip("\ufeff \t\r\n")
    if not text and head == next(content.chunks(), b""):
        raise InputError(f"{name} is empty: it has no events.")
    if head[257:262] == b"ustar":
        raise _no_log(name, "a tar archive")
    if len(re.findall("[\x00\x02-\x08\x0e-\x19]", text[:2000])) > len(text[:2000]) / 50:
        raise _no_log(name, "binary data")
    if re.match(r'((```|//).*\n\s*)*(\{\s*["}]|\[\s*[\[{\]])', text):
        return partial(json_table, name=name, most_rows=most_rows)
    if not re.match(r"<[?!]|<[\w:.-]+(\s+[\w:.-]+\s*=|\s*/?>\s*(<|\Z)|\s*\Z)", text):
        return partial(_lines_or_rows, name, options, room, most_rows)
    root = root_name(text) or "log"
    if root.lower() in ("html", "table", "head", "body", "meta", "style", "div"):
        return partial(web_table, name=name)
    reader = {"log": xes_table, "workflowlog": mxml_table}.get(root.lower())
    if reader is None:
        raise _no_log(name, _OTHER_ROOTS.get(root.lower(), f"XML with the root {quoted(root)}"))
    if re.search(r'<global scope="(object|log)"|<object-types|<events>', text):
        kind = "xml2" if "-types" in text else "xml1"
        return lambda chunks: ocel_table(joined(checked(chunks, new_parser(name), name), name), kind, name)
    return partial(reader, name=name, most_events=most_rows)


def _lines_or_rows(
    name: str, options: ReadOptions, room: float | None, most_rows: int | None, chunks: Iterator[bytes]
) -> Table:
    top, separator = top_of(chunks, TOP_BYTES), named_separator(options.separator) if options.separator else None
    if table := trace_table(top, chunks, separator, options, name):
        return table
    return without_blank_columns(
        gathered(delimited_batches(chain([top], chunks), separator, name), name, room, most_rows)
    )


def _no_log(name: str, what: str) -> InputError:
    return InputError(f"{name} is {what}, not an event log in {FORMATS}.")

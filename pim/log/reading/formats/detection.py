"""Which format a file has, and the table in it."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import islice

from pim.base.encodings import marked_encoding
from pim.base.errors import InputError
from pim.base.wording import quoted
from pim.base.xml.stream import declared_encoding, root_name
from pim.log.reading.formats.content import ZIP, Content, joined
from pim.log.reading.formats.decoding import read_text
from pim.log.reading.formats.delimited import delimited_table, named_separator
from pim.log.reading.formats.frames import parquet_table
from pim.log.reading.formats.mxml import mxml_table
from pim.log.reading.formats.trace_lines import trace_table
from pim.log.reading.formats.workbook import workbook_table
from pim.log.reading.formats.xes import xes_table
from pim.log.reading.options import ReadOptions
from pim.log.reading.table import Table

PARQUET = b"PAR1"
OLD_EXCEL = b"\xd0\xcf\x11\xe0"
FORMATS = "XES, MXML, CSV, Excel or Parquet"

_OTHER_FILES = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"SQLite format": "an SQLite database",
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
    "html": "a web page",
    "table": "a web page",
    "svg": "a picture",
    "workbook": "a workbook in the XML of Excel 2003",
}


def table_in(content: Content, options: ReadOptions, most_rows: int | None = None) -> Table:
    """With `most_rows`, reading may stop once it has that many."""
    if content.head.startswith(PARQUET):
        table = parquet_table(content.whole(), content.name)
    elif content.head.startswith((*ZIP, OLD_EXCEL)):
        table = workbook_table(content, options.sheet)
    else:
        table = _text_table(content, options, most_rows)
    if content.member:
        table.used["member"], table.offered["member"] = content.member, content.members
    return table


def _text_table(content: Content, options: ReadOptions, most_rows: int | None) -> Table:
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
    if re.match(r'\{\s*["}]|\[\s*[\[{\]]', text):
        raise _no_log(name, "JSON")
    if not re.match(r"<[?!]|<[\w:.-]+(\s+[\w:.-]+\s*=|\s*/?>\s*(<|\Z)|\s*\Z)", text):
        return read_text(content, options.encoding, partial(_delimited, name, options, most_rows is None))
    root = root_name(text) or "log"
    reader = {"log": xes_table, "workflowlog": mxml_table}.get(root.lower())
    if reader is None:
        raise _no_log(name, _OTHER_ROOTS.get(root.lower(), f"XML with the root {quoted(root)}"))
    if re.search(r'<global scope="(object|log)"|<object-types|<events>', text):
        raise _no_log(name, "an object-centric log (OCEL) in XML, of which only the CSV table can be read")
    parse = partial(reader, name=name, most_events=most_rows)
    return read_text(content, options.encoding, parse, declared_encoding(head))


def _delimited(name: str, options: ReadOptions, complete: bool, chunks: Iterator[bytes]) -> Table:
    if complete:
        return _lines_or_rows(joined(chunks, name), options, name)
    data = b"".join(islice(chunks, 4))
    if next(chunks, None) is not None:
        end = max(data.rfind(b"\n"), data.rfind(b"\r")) + 1
        if data.count(b'"', 0, end) % 2:  # inside a cell of several lines
            last_quote = data.rfind(b'"', 0, end)
            end = max(data.rfind(b"\n", 0, last_quote), data.rfind(b"\r", 0, last_quote)) + 1
        data = data[:end]
    return _lines_or_rows(data, options, name)


def _lines_or_rows(data: bytes, options: ReadOptions, name: str) -> Table:
    separator = named_separator(options.separator) if options.separator else None
    return trace_table(data, separator, options, name) or delimited_table(data, separator, name)


def _no_log(name: str, what: str) -> InputError:
    return InputError(f"{name} is {what}, not an event log in {FORMATS}.")

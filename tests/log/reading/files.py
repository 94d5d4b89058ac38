"""Small logs written in each format, and what a log's traces are."""

import io
import zipfile
from xml.sax.saxutils import escape, quoteattr

import openpyxl
import pytest

from pim.base.errors import InputError
from pim.log.reading.options import ReadOptions
from pim.log.reading.reader import read

HEADER = ("case", "activity", "timestamp")
# Neither the order of the file nor that of the text gives these traces.
ROWS = (
    ("1", "Ship", "2024-06-02 09:00:00"),
    ("2", "Order", "2024-05-14 08:00:00"),
    ("1", "Order", "2024-05-13 09:00:00"),
    ("1", "Pack", "2024-05-13 14:30:00"),
    ("2", "Cancel", "2024-07-01 10:00:00"),
)
TRACES = {"1": ("Order", "Pack", "Ship"), "2": ("Order", "Cancel")}


def load(source, **options):
    return read(source.encode() if isinstance(source, str) else source, ReadOptions(**options), name="log")


def traces(log):
    return {case: log.variants.trace(variant) for case, variant in zip(log.cases.ids, log.cases.variant, strict=True)}


def notes(log):
    return " ".join(log.notes)


def refusal(source, **options):
    with pytest.raises(InputError) as caught:
        load(source, **options)
    assert "\n" not in str(caught.value)
    return caught.value


def as_csv(rows=ROWS, header=HEADER, separator=",", end="\n"):
    return "".join(separator.join(row) + end for row in ([header] if header else []) + list(rows))


def event(name, time=None, inner=""):
    date = f'<date key="time:timestamp" value="{time.replace(" ", "T")}"/>' if time else ""
    return f'<event><string key="concept:name" value={quoteattr(name)}/>{date}{inner}</event>\n'


def trace(name, *parts):
    return f'<trace><string key="concept:name" value={quoteattr(name)}/>\n{"".join(parts)}</trace>\n'


def xes(*parts):
    return f'<log xmlns="http://www.xes-standard.org/">\n{"".join(parts)}</log>\n'


def as_xes(rows=ROWS):
    cases = dict.fromkeys(row[0] for row in rows)
    return xes(*(trace(case, *(event(*row[1:]) for row in rows if row[0] == case)) for case in cases))


def as_mxml(rows=ROWS):
    text = "<WorkflowLog><Process>\n"
    for case in dict.fromkeys(row[0] for row in rows):
        text += f"<ProcessInstance id={quoteattr(case)}>\n"
        for _, name, time in (row for row in rows if row[0] == case):
            text += f"<AuditTrailEntry><WorkflowModelElement>{escape(name)}</WorkflowModelElement>"
            text += f"<Timestamp>{time}</Timestamp></AuditTrailEntry>\n"
        text += "</ProcessInstance>\n"
    return text + "</Process></WorkflowLog>\n"


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def as_xlsx(**sheets):
    return saved(workbook(**sheets or {"Log": [HEADER, *ROWS]}))


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def as_ods(rows, row_repeats=1, cell_repeats=1):
    cell = f'<table:table-cell table:number-columns-repeated="{cell_repeats}" office:value-type="string">'
    lines = ("".join(f"{cell}<text:p>{text}</text:p></table:table-cell>" for text in row) for row in (HEADER, *rows))
    body = "".join(
        f'<table:table-row table:number-rows-repeated="{row_repeats}">{line}</table:table-row>' for line in lines
    )
    content = f'<office:document-content><table:table table:name="Log">{body}</table:table></office:document-content>'
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest:manifest/>", "content.xml": content})

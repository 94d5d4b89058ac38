"""The export formats, by extension, for `-o` and the app's download menu alike."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from pim.base.errors import InputError
from pim.base.files import write_atomically
from pim.base.xml.text import xml_text
from pim.drawing.block_layout import block_layout
from pim.export.bpmn import to_bpmn
from pim.export.dot import to_dot
from pim.export.images import glyph_warnings, to_pdf, to_png
from pim.export.pnml import to_pnml
from pim.export.ptml import to_ptml
from pim.export.report import to_html
from pim.export.subject import Subject
from pim.export.tables import case_table, deviation_table
from pim.log.writing import csv_bytes
from pim.model.graph import tree_graph


def _name_warnings(subject: Subject) -> list[str]:
    changed = sorted(name for name in subject.tree.activities if xml_text(name) != name)
    if not changed:
        return []
    return [f"This format cannot hold the control characters in names such as {changed[0]!r}; they became U+FFFD."]


def _image_warnings(subject: Subject) -> list[str]:
    return glyph_warnings(subject.picture)


class Format(NamedTuple):
    extension: str
    title: str
    media_type: str
    render: Callable[[Subject], bytes]
    warnings: Callable[[Subject], list[str]] = _name_warnings  # what `render` cannot keep, a sentence each


FORMATS = {
    format.extension: format
    for format in (
        Format(".svg", "Picture (SVG)", "image/svg+xml", lambda subject: subject.picture.encode()),
        Format(".png", "Picture (PNG)", "image/png", lambda subject: to_png(subject.picture), _image_warnings),
        Format(".pdf", "Picture (PDF)", "application/pdf", lambda subject: to_pdf(subject.picture), _image_warnings),
        Format(".html", "Report (HTML)", "text/html", to_html),
        Format(
            ".bpmn",
            "BPMN 2.0",
            "application/xml",
            lambda subject: to_bpmn(block_layout(subject.tree, subject.row_width, subject.layout_links)),
        ),
        Format(".ptml", "Process tree (PTML)", "application/xml", lambda subject: to_ptml(subject.tree)),
        Format(".pnml", "Petri net (PNML)", "application/xml", lambda subject: to_pnml(subject.tree)),
        Format(
            ".dot",
            "Graphviz (DOT)",
            "text/vnd.graphviz",
            lambda subject: to_dot(tree_graph(subject.tree), subject.conformance, subject.selection),
        ),
        Format(
            ".csv",
            "Deviations (CSV)",
            "text/csv",
            lambda subject: csv_bytes(deviation_table(*subject.aligned())),
            lambda _: [],
        ),
        Format(
            ".cases.csv",
            "Fitness per case (CSV)",
            "text/csv",
            lambda subject: csv_bytes(case_table(*subject.aligned())),
            lambda _: [],
        ),
    )
}


def format_for(path: Path) -> Format:
    """The format that a file's name asks for: that of the longest extension that it ends in, in any letter case."""
    name = f".{path.name.lower()}" if "." in path.name else ""
    matches = [extension for extension in FORMATS if name.endswith(extension)]
    if not matches:
        raise InputError(f"Cannot tell the format of {path.name!r}: end its name in one of {', '.join(FORMATS)}.")
    return FORMATS[max(matches, key=len)]


def save(subject: Subject, path: Path) -> list[str]:
    """Write the file that `path` asks for, and return warnings for the user."""
    format = format_for(path)
    write_atomically(path, format.render(subject))
    return format.warnings(subject)

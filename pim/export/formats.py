"""The export formats, by extension, for `-o` and the app's download menu alike."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from pim.base.errors import InputError
from pim.base.files import write_atomically
from pim.base.xml.text import xml_text
from pim.conformance.result import Conformance
from pim.drawing.picture import layout_of
from pim.export.bpmn import to_bpmn
from pim.export.dot import to_dot
from pim.export.images import glyph_warnings, to_pdf, to_png
from pim.export.pnml import pnml_obstacle, to_pnml
from pim.export.ptml import to_ptml
from pim.export.report import to_html
from pim.export.subject import Subject
from pim.export.tables import case_table, case_wait_table, deviation_table, wait_table
from pim.log.event_log import EventLog
from pim.log.summary import why_no_cases, why_no_times
from pim.log.writing import csv_bytes
from pim.model.diagram import Model, diagram_of, tree_in
from pim.model.petri import graph_net


def _name_warnings(subject: Subject) -> list[str]:
    changed = sorted(name for name in subject.model.activities if xml_text(name) != name)
    if not changed:
        return []
    return [f"This format cannot hold the control characters in names such as {changed[0]!r}; they became U+FFFD."]


def _image_warnings(subject: Subject) -> list[str]:
    return glyph_warnings(subject.picture)


def _needs_tree(model: Model) -> str | None:
    return None if tree_in(model) else "the model is not block-structured, so it has no process tree"


def _needs_plain_flows(model: Model) -> str | None:
    diagram = diagram_of(model)
    if not diagram.net.is_plain and diagram.net.transitions != graph_net(diagram.visible).transitions:
        return "the model cancels or blocks work in other branches, which our BPMN export cannot say"
    return None


def _ptml(subject: Subject) -> bytes:
    tree = tree_in(subject.model)
    assert tree
    return to_ptml(tree, subject.model_name)


class Format(NamedTuple):
    extension: str
    title: str
    media_type: str
    render: Callable[[Subject], bytes]
    warnings: Callable[[Subject], list[str]] = _name_warnings  # what `render` cannot keep, a sentence each
    obstacle: Callable[[Model], str | None] = lambda _: None  # why it cannot hold a model at all
    log_obstacle: Callable[[EventLog], str | None] = lambda _: None  # what a log lacks for it

    def suits(self, subject: Subject) -> bool:
        return not (self.obstacle(subject.model) or (subject.log and self.log_obstacle(subject.log)))


def _table(
    extension: str,
    title: str,
    build: Callable[[EventLog, Conformance], pd.DataFrame],
    log_obstacle: Callable[[EventLog], str | None] = lambda _: None,
) -> Format:
    def render(subject: Subject) -> bytes:
        return csv_bytes(build(*subject.aligned()))

    return Format(extension, f"{title} (CSV)", "text/csv", render, lambda _: [], log_obstacle=log_obstacle)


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
            lambda subject: to_bpmn(
                layout_of(subject.model, subject.row_width, subject.layout_links), subject.edit_note
            ),
            obstacle=_needs_plain_flows,
        ),
        Format(".ptml", "Process tree (PTML)", "application/xml", _ptml, obstacle=_needs_tree),
        Format(
            ".pnml",
            "Petri net (PNML)",
            "application/xml",
            lambda subject: to_pnml(subject.model, subject.model_name),
            obstacle=pnml_obstacle,
        ),
        Format(
            ".dot",
            "Graphviz (DOT)",
            "text/vnd.graphviz",
            lambda subject: to_dot(
                diagram_of(subject.model).visible, subject.conformance, subject.selection, subject.edit_note
            ),
        ),
        _table(".csv", "Deviations", lambda _, conformance: deviation_table(conformance)),
        _table(".cases.csv", "Case list with fitness", case_table, why_no_cases),
        _table(".waits.csv", "Waits by flow", wait_table, why_no_times),
        _table(".case-waits.csv", "Waits by case", case_wait_table, why_no_times),
    )
}


def format_for(path: Path) -> Format:
    """Return the format of the longest extension that the file's name ends in, in any letter case."""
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

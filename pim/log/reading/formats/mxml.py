"""MXML, the format of ProM 5. Its fields get the names that XES has for them."""

from array import array
from collections.abc import Iterable

import numpy as np

from pim.base import limits
from pim.base.xml.stream import checked, new_parser
from pim.log.reading.cells import clean
from pim.log.reading.table import Records, Table, Traces

_FIELDS = {
    "WorkflowModelElement": "concept:name",
    "EventType": "lifecycle:transition",
    "Timestamp": "time:timestamp",
    "Originator": "org:resource",
}


def mxml_table(chunks: Iterable[bytes], name: str, most_events: int | None = None) -> Table:
    log = _Log(name)
    for _ in checked(chunks, log.parser, name):
        for records in (log.events, log.traces):
            limits.check_table(records.count, len(records.cells), name)
        if most_events and log.events.count >= most_events:
            break
    traces = Traces(np.array(log.trace_of, np.int32), log.traces.count, log.traces.columns())
    notes = [f"The file holds {log.processes} processes, which are read as one log."] if log.processes > 1 else []
    return Table("MXML", log.events.columns(), np.array(log.lines, np.int64), "line", notes, traces)


class _Log:
    def __init__(self, name: str) -> None:
        self.events, self.traces, self.processes = Records(), Records(), 0
        self.trace_of, self.lines = array("i"), array("q")
        self._name, self._events_before_trace = name, 0
        self._path: list[str] = []
        self._key: str | None = None  # of the field whose text is being read
        self._text = self._other_type = ""
        self.parser = parser = new_parser(name)
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._add_text

    def _start(self, tag: str, given: dict[str, str]) -> None:
        self._path.append(tag := tag.rpartition(":")[2])
        limits.check(len(self._path), limits.XML_DEPTH, self._name, "levels of nested XML")
        self._key, self._text, self._other_type = _FIELDS.get(tag), "", given.get("unknowntype", "")
        if tag == "AuditTrailEntry":
            self.events.count += 1
            limits.check_trace(self.events.count - self._events_before_trace, self._name)
            self.trace_of.append(self.traces.count - 1 if "ProcessInstance" in self._path else -1)
            self.lines.append(self.parser.CurrentLineNumber)
        elif tag == "Attribute" and (key := clean(given.get("name", ""))) not in _FIELDS.values():
            self._key = key
        elif tag == "ProcessInstance":
            self.traces.count += 1
            self._events_before_trace = self.events.count
            self.traces.set("concept:name", given.get("id", ""))
            if "description" in given:
                self.traces.set("description", given["description"])
        elif tag == "Process":
            self.processes += 1

    def _add_text(self, text: str) -> None:
        if self._key:
            self._text += text
            limits.check(len(self._text), limits.TEXT_BYTES, self._name, "bytes in one XML element")

    def _end(self, _tag: str) -> None:
        if self._key and "AuditTrailEntry" in self._path:
            self.events.set(self._key, self._other_type or self._text)
        elif self._key and "ProcessInstance" in self._path:
            self.traces.set(self._key, self._text)
        self._key = None
        self._path.pop()

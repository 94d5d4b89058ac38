"""XES, the IEEE standard for event logs."""

import re
from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import pyarrow as pa

from pim.base import limits
from pim.base.wording import quoted
from pim.base.xml.stream import checked, new_parser
from pim.log.reading.cells import TEXT, clean, whole
from pim.log.reading.formats.xes_tags import ATTRIBUTE, CLASSIFIER, CLOSING, EVENT, GLOBAL, TRACE, Tags, tags_of
from pim.log.reading.table import Column, Table, Traces, code_type, codes_of

NO_DEFAULT = ("__INVALID__", "")  # OpenXES writes the first where a global has no sensible value


def xes_table(chunks: Iterable[bytes], name: str, most_events: int | None = None) -> Table:
    log = _Log()
    for tags in tags_of(checked(chunks, new_parser(name), name), name):
        log.add(tags)
        for owners in (log.events, log.traces):
            limits.check_table(owners.count, len(owners.pieces), name)
        limits.check_trace(log.events_in_last_trace, name)
        if most_events and log.events.count >= most_events:
            break
    return log.table()


class _Owners:
    """Events, traces or globals, and their attributes by key."""

    def __init__(self) -> None:
        self.count = 0
        self.pieces: dict[str, list[tuple[np.ndarray, pa.DictionaryArray]]] = defaultdict(list)

    def add(self, tags: Tags, opening: np.ndarray, attributes: np.ndarray) -> np.ndarray:
        """Add the owners and the attributes at the marked tags. Return the latest owner at each tag."""
        owner = self.count - 1 + np.cumsum(opening, dtype=np.int32)
        self.count = int(owner[-1]) + 1
        tag, rows = tags.tag[attributes], owner[attributes]
        key = codes_of(tags.keys).astype(code_type(len(tags.keys.dictionary))).take(tag)  # narrow numbers sort quickly
        order = np.argsort(key, kind="stable")
        for group in np.split(order, np.flatnonzero(np.diff(key[order])) + 1) if len(order) else ():
            used = pa.array(tag[group]).dictionary_encode()
            values = pa.DictionaryArray.from_arrays(used.indices, tags.values.take(used.dictionary))
            self.pieces[clean(tags.keys.dictionary[key[group[0]]].as_py())].append((rows[group], values))
        return owner

    def columns(self, defaults: dict[str, str], notes: list[str]) -> dict[str, Column]:
        columns = {}
        for key in [*self.pieces, *(key for key in defaults if key not in self.pieces)]:
            codes, values, size = np.full(self.count, -1, np.int32), [], 0
            for rows, piece in self.pieces.pop(key, ()):
                codes[rows] = codes_of(piece) + size
                values.append(piece.dictionary)
                size += len(piece.dictionary)
            # A default time would move the event to 1970, and a default name for traces tells none apart.
            if key in defaults and key != "time:timestamp" and (missing := codes < 0).any():
                codes[missing] = size
                values.append(pa.array([defaults[key]], TEXT))
                if key == "concept:name":
                    notes.append(f"The log's default name {quoted(defaults[key])} is used {missing.sum():,} times.")
            if (texts := whole(pa.chunked_array(values, TEXT))).null_count < len(texts):
                columns[key] = Column.from_codes(codes, texts)
        return columns


class _Log:
    def __init__(self) -> None:
        self.events, self.traces = _Owners(), _Owners()
        self._trace_of: list[np.ndarray] = []
        self._lines: list[np.ndarray] = []
        self._defaults: dict[str, dict[str, str]] = defaultdict(dict)
        self._classifiers: dict[str, str] = {}
        self._scope = "event"
        self._open = {1: -1, 2: -1}  # the kind of the element that is open at these depths
        self._nested = 0
        self.events_in_last_trace = 0

    def add(self, tags: Tags) -> None:
        kind, depth = tags.kind, tags.depth
        outer, inner = self._ancestors(tags, 1), self._ancestors(tags, 2)
        in_trace, attribute = outer == TRACE, kind == ATTRIBUTE
        earlier_traces = self.traces.count
        trace = self.traces.add(tags, (kind == TRACE) & (depth == 1), attribute & (depth == 2) & in_trace)
        event = (kind == EVENT) & ((depth == 1) | (depth == 2) & in_trace)
        event_depth = np.where(outer == EVENT, 1, np.where(in_trace & (inner == EVENT), 2, -2))
        of_event = attribute & (depth == event_depth + 1)
        self.events.add(tags, event, of_event)
        self._trace_of.append(np.where(in_trace, trace, -1)[event])
        self.events_in_last_trace *= self.traces.count == earlier_traces
        self.events_in_last_trace += int(np.count_nonzero(event & in_trace & (trace == trace[-1])))
        self._lines.append(tags.event_lines[event[kind == EVENT]])
        self._nested += int(np.count_nonzero(attribute & (depth > 2) & (in_trace | (outer == EVENT)) & ~of_event))
        for place in np.flatnonzero((outer == GLOBAL) & (depth <= 2) | (kind == CLASSIFIER)).tolist():
            key, value = (clean(texts[tags.tag[place]].as_py() or "") for texts in (tags.keys, tags.values))
            if kind[place] == GLOBAL:
                self._scope = key
            elif kind[place] == CLASSIFIER:
                self._classifiers[key] = value
            elif kind[place] == ATTRIBUTE and value not in NO_DEFAULT:
                self._defaults[self._scope][key] = value

    def table(self) -> Table:
        notes = [f"Attributes inside other attributes are not read ({self._nested:,})."] if self._nested else []
        columns = self.events.columns(self._defaults["event"], notes)
        lines = np.concatenate([np.zeros(0, np.int64), *self._lines])
        table = Table("XES", columns, lines, "line", notes)
        if len(lines) > 1 and lines[0] == lines[-1]:
            table.places, table.unit = np.arange(1, len(lines) + 1), "event"
        if self.traces.count:
            self._defaults["trace"].pop("concept:name", None)
            of_traces = self.traces.columns(self._defaults["trace"], notes)
            table.traces = Traces(np.concatenate(self._trace_of), self.traces.count, of_traces)
        table.classifiers = {name: found for name, keys in self._classifiers.items() if (found := _keys(keys, columns))}
        return table

    def _ancestors(self, tags: Tags, depth: int) -> np.ndarray:
        """Return for each tag the kind of the element that last opened at this depth."""
        opening = (tags.depth == depth) & (tags.kind != CLOSING)
        kinds = np.append(np.int8(self._open[depth]), tags.kind[opening])
        self._open[depth] = int(kinds[-1])
        return kinds[np.cumsum(opening, dtype=np.int32)]


def _keys(text: str, known: dict[str, Column]) -> tuple[str, ...]:
    """Keys with spaces should be in single quotes, but often are not. Empty if some key is not in the log."""
    keys, pending = [], ""
    for quoted_key, word in re.findall(r"'([^']*)'|(\S+)", text):
        pending = f"{pending} {quoted_key or word}".strip()
        if pending in known:
            keys.append(pending)
            pending = ""
    return (text,) if text in known else () if pending else tuple(keys)

"""The tags of an XES file as arrays.

Calling Python for each tag is what makes XES slow to read. Once expat has found the text well-formed, each "<" outside
comments starts a tag, so the text is cut there, and only distinct tags are looked at, most of them in bulk.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pim.base import limits
from pim.base.xml.stream import unknown_entity
from pim.log.reading.cells import TEXT
from pim.log.reading.table import codes_of

OTHER, TRACE, EVENT, GLOBAL, CLASSIFIER, ATTRIBUTE, CLOSING = range(7)

_KINDS = {"trace": TRACE, "event": EVENT, "global": GLOBAL, "classifier": CLASSIFIER}
_NO_TAGS = re.compile(
    rb"""<!--.*?-->|<!\[CDATA\[.*?]]>|<\?.*?\?>|<!DOCTYPE(?:[^>"']|"[^"]*"|'[^']*')*+>|(?P<open><[!?].*)""", re.DOTALL
)
_PAIR = r"""([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')"""
_TAG = re.compile(rf"<(/?)(?:[^\s/>:]+:)?([^\s/>]+)((?:\s+{_PAIR})*)\s*(?P<empty>/?)>")
_USUAL = re.compile(r'<(?:[\w.-]+:)?(?:string|date|int|float|boolean|id)\s+key="\s+value="\s*/>[^"]*')
_ENTITIES = {"amp": "&", "lt": "<", "gt": ">", "quot": '"', "apos": "'"}


@dataclass
class Tags:
    """The tags of one chunk of the file, in order. `tag` is the index of each among the chunk's distinct tags."""

    tag: np.ndarray
    kind: np.ndarray
    depth: np.ndarray  # 0 for the root
    event_lines: np.ndarray  # per tag of the kind EVENT
    keys: pa.DictionaryArray  # per distinct tag; the name of a classifier or the scope of a global
    values: pa.Array  # per distinct tag; the keys of a classifier


def tags_of(chunks: Iterable[bytes], name: str) -> Iterator[Tags]:
    """The chunks are well-formed XML in UTF-8."""
    depth, line, rest = 0, 1, b""
    for chunk in chunks:
        text, rest = _complete_tags(rest + chunk)
        limits.check(len(rest), limits.TEXT_BYTES, name, "bytes in one XML tag or comment")
        data = np.frombuffer(text, np.uint8)
        starts = np.flatnonzero(data == ord("<"))
        line_ends = np.flatnonzero(data == ord("\n" if b"\n" in text else "\r"))
        if len(starts):
            buffers = [None, pa.py_buffer(np.append(starts, len(text))), pa.py_buffer(text)]
            encoded = pa.Array.from_buffers(TEXT, len(starts), buffers).dictionary_encode()
            tag = codes_of(encoded)
            kind, step, keys, values = _parse(encoded.dictionary, name)
            kind, step = kind.take(tag), step.take(tag)
            after = depth + np.cumsum(step, dtype=np.int32)
            limits.check(after.max(), limits.XML_DEPTH, name, "levels of nested XML")
            lines = line + np.searchsorted(line_ends, starts[kind == EVENT])
            yield Tags(tag, kind, after - (step > 0), lines, keys.dictionary_encode(), values)
            depth = int(after[-1])
        line += len(line_ends)


def _complete_tags(text: bytes) -> tuple[bytes, bytes]:
    """Return the text without comments and the like, up to its last "<", and the rest for the next chunk."""
    unfinished = b""

    def line_ends(found: re.Match[bytes]) -> bytes:
        nonlocal unfinished
        unfinished = found["open"] or b""
        return b"" if unfinished else b"\n" * found[0].count(b"\n")

    if (b"!" in text and b"<!" in text) or (b"?" in text and b"<?" in text):
        text = _NO_TAGS.sub(line_ends, text)
    cut = len(text) if unfinished or b"<" not in text else text.rfind(b"<")
    return text[:cut], text[cut:] + unfinished


def _parse(tags: pa.Array, name: str) -> tuple[np.ndarray, np.ndarray, pa.Array, pa.Array]:
    """Return each tag's kind, how it changes the depth, its key and its value."""
    pieces = pc.list_slice(pc.split_pattern(tags, '"', max_splits=4), 0, 5, return_fixed_size_list=True)
    before, keys, between, values, after = (pc.list_element(pieces, place) for place in range(5))
    frames = pc.binary_join_element_wise(before, between, after, pa.scalar('"', TEXT)).dictionary_encode()
    usual = np.array([*(bool(_USUAL.fullmatch(frame)) for frame in frames.dictionary.to_pylist()), False])
    unusual = ~usual[codes_of(frames)] | pc.match_substring_regex(tags, "&").to_numpy(zero_copy_only=False)
    kind, step = np.full(len(tags), ATTRIBUTE, np.int8), np.zeros(len(tags), np.int8)
    if unusual.any():
        parsed = zip(*(_parse_one(tag, name) for tag in tags.filter(unusual).to_pylist()), strict=True)
        kind[unusual], step[unusual] = next(parsed), next(parsed)
        keys, values = (
            pc.replace_with_mask(old, pa.array(unusual), pa.array(next(parsed), TEXT)) for old in (keys, values)
        )
    return kind, step, keys, values


def _parse_one(tag: str, name: str) -> tuple[int, int, str | None, str | None]:
    found = _TAG.match(tag)
    if not found:  # expat will refuse it, once it has seen what follows
        return OTHER, 0, None, None
    if found[1]:
        return CLOSING, -1, None, None
    given = {key: _unescaped(double or single, name) for key, double, single in re.findall(_PAIR, found[3])}
    kind, step = _KINDS.get(found[2].lower(), ATTRIBUTE if "key" in given else OTHER), 0 if found["empty"] else 1
    if kind == GLOBAL:
        return kind, step, given.get("scope", "event"), None
    if kind == CLASSIFIER:
        return kind if given.get("scope", "event") == "event" else OTHER, step, given.get("name"), given.get("keys")
    return kind, step, given.get("key"), given.get("value")


def _unescaped(text: str, name: str) -> str:
    def meaning(found: re.Match[str]) -> str:
        entity = found[1]
        if entity.startswith("#"):
            return chr(int(entity[2:], 16) if entity[1] == "x" else int(entity[1:]))
        if entity not in _ENTITIES:
            raise unknown_entity(name, entity)
        return _ENTITIES[entity]

    return re.sub("&([^;]*);", meaning, text) if "&" in text else text

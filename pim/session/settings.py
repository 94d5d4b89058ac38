"""The mapping, filters, sliders, edits, rules and milestones as a small, versioned JSON file."""

import base64
import json
import math
import zlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import MISSING, asdict, dataclass, field, fields, is_dataclass, replace
from datetime import date
from functools import lru_cache
from pathlib import Path
from types import UnionType
from typing import Any, Literal, TypeVar, cast, get_args, get_origin

from pim.base.errors import InputError
from pim.base.wording import quoted
from pim.editing.steering import UNSTEERED, Steering
from pim.explanation.cohorts.splits import SPLITS, Split
from pim.explanation.rules import Rule
from pim.log.event_log import EventLog
from pim.log.filters import FILTERS, Filter
from pim.log.reading.options import ROLES, ReadOptions, as_confirmed
from pim.model.tree import ProcessTree, check_depth, normalise

FORMAT = "pim-settings"
VERSION = 3
LARGEST_UNPACKED = 5_000_000  # bytes

Value = TypeVar("Value")


@dataclass(frozen=True)
class Sliders:
    percentile: float = 99.5
    top_k: int | None = None  # None keeps every activity
    refine: bool | None = None  # None refines only if PIM's own model makes a false statement.
    approximate: bool = False

    def __post_init__(self) -> None:
        if not 0 <= self.percentile <= 100 or (self.top_k is not None and self.top_k < 1):
            raise InputError("The percentile must be from 0 to 100, and top_k at least 1.")


@dataclass(frozen=True)
class Settings:
    reading: ReadOptions = field(default_factory=ReadOptions)
    filters: tuple[Filter, ...] = ()
    sliders: Sliders = field(default_factory=Sliders)
    steering: Steering = UNSTEERED
    rules: tuple[Rule, ...] = ()
    milestones: tuple[str, ...] = ()


def with_mapping(options: ReadOptions, log: EventLog) -> ReadOptions:
    """Return the options with the columns that the reader chose spelled out, so that no later guess differs."""
    mapping: dict[str, Any] = {role: log.columns[role] or () for role in ROLES if role in log.columns}
    return replace(options, **mapping)


def write_settings(settings: Settings) -> str:
    content = {
        "format": FORMAT,
        "version": VERSION,
        "reading": {key: value for key, value in asdict(settings.reading).items() if value is not None},
        "filters": [{"kind": step.kind, **vars(step)} for step in settings.filters],
        "sliders": asdict(settings.sliders),
    }
    for name in ("steering", "rules", "milestones"):
        if getattr(settings, name) != getattr(Settings, name):
            content[name] = getattr(settings, name)
    return json.dumps(content, indent=2, ensure_ascii=False, default=_as_json) + "\n"


def _as_json(value: object) -> object:
    if isinstance(value, date):
        return value.isoformat()
    return value.to_dict() if isinstance(value, ProcessTree) else vars(value)


@lru_cache(maxsize=64)
def pack(value: Any) -> str:
    """Return settings, or another frozen dataclass, as a short text for a link."""
    text = write_settings(value) if isinstance(value, Settings) else json.dumps(value, default=_as_json)
    return base64.urlsafe_b64encode(zlib.compress(text.encode())).decode().rstrip("=")


def unpack(cls: type[Value], packed: str) -> Value:
    """Reverse `pack`, or raise ValueError."""
    try:
        text = zlib.decompressobj().decompress(base64.urlsafe_b64decode(packed + "=="), LARGEST_UNPACKED)
        return cast(Value, read_settings(text)) if cls is Settings else _build(cls, json.loads(text), "link")
    except (zlib.error, RecursionError) as error:
        raise InputError("A packed value is damaged.") from error


def write_split(split: Split) -> str:
    """Return the split as a text for a link."""
    return json.dumps({"kind": split.kind, **vars(split)}, ensure_ascii=False, separators=(",", ":"), default=_as_json)


def read_split(text: str) -> Split:
    """Reverse `write_split`, or raise ValueError or KeyError."""
    try:
        given = _checked(json.loads(text), dict, "split")
    except RecursionError as error:
        raise ValueError(text) from error
    return _build({known.kind: known for known in SPLITS}[str(given.pop("kind"))], given, "split")


def load_settings(path: Path) -> Settings:
    try:
        return read_settings(path.read_bytes())
    except OSError as error:
        raise InputError(f"The settings file {path} cannot be read ({error.strerror}).") from None


def read_settings(data: bytes | str) -> Settings:
    try:
        content = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise InputError(f"The settings file is not valid JSON ({error}).") from None
    if not isinstance(content, dict) or content.pop("format", None) != FORMAT:
        raise InputError("This is not a settings file of PIM Explorer; save one on the Log page.")
    version = _checked(content.pop("version", None), int, "version")
    if not 1 <= version <= VERSION:
        raise InputError(
            f"The settings file has version {version}, and this PIM Explorer reads up to version {VERSION}."
        )
    was_confirmed = version < 3 and bool(content.get("reading"))
    reading = _build(ReadOptions, content.pop("reading", {}), "reading")
    settings = Settings(
        as_confirmed(reading) if was_confirmed else reading,
        tuple(map(_filter, _checked(content.pop("filters", []), list, "filters"))),
        _build(Sliders, content.pop("sliders", {}), "sliders"),
        _build(Steering, content.pop("steering", {}), "steering"),
        tuple(_build(Rule, rule, "rules") for rule in _checked(content.pop("rules", []), list, "rules")),
        _checked(content.pop("milestones", []), tuple[str, ...], "milestones"),
    )
    _refuse_unknown(content)
    return settings if version == VERSION else with_old_edits_kept(settings)


def with_old_edits_kept(settings: Settings) -> Settings:
    """Before version 3 another search gave the refined models. An edited one still opens as it was saved."""
    sliders, steering = settings.sliders, settings.steering
    if not (sliders.refine or steering.requirement):
        return settings
    return replace(settings, steering=steering.pinned_at(sliders.percentile, sliders.top_k))


def _filter(content: object) -> Filter:
    given = _checked(content, dict, "filters")
    kind = given.pop("kind", None)
    for known in FILTERS:
        if known.kind == kind:
            return _build(known, given, known.kind)
    raise InputError(f"The settings file has a filter of the unknown kind {quoted(str(kind))}.")


def _build(cls: Any, content: object, where: str) -> Any:
    given = _checked(content, dict, where)
    values = {
        item.name: _checked(given.pop(item.name, None), item.type, item.name)
        for item in fields(cls)
        if item.name in given or item.default is MISSING
    }
    _refuse_unknown(given)
    return cls(**values)


def _refuse_unknown(rest: dict[str, object]) -> None:
    if rest:
        raise InputError(f"The settings file has the unknown key {quoted(next(iter(rest)))}.")


def _checked(value: object, expected: Any, key: str) -> Any:
    try:
        return _convert(value, expected)
    except (ValueError, OverflowError):
        raise InputError(f"In the settings file, {quoted(key)} is missing or has the wrong kind of value.") from None


def _convert(value: Any, expected: Any) -> Any:
    """Return a JSON value as the annotated type, or raise ValueError."""
    origin, arguments = get_origin(expected), get_args(expected)
    if origin is UnionType:
        for member in arguments:
            with suppress(ValueError):
                return _convert(value, member)
    elif origin in (tuple, Sequence) and isinstance(value, list):
        return tuple(_convert(item, arguments[0]) for item in value)
    elif expected is ProcessTree:
        return normalise(_tree(value))
    elif is_dataclass(expected):
        return _build(expected, value, "steering")
    elif expected is date and isinstance(value, str):
        return date.fromisoformat(value)
    elif expected is float:
        if type(value) in (int, float) and math.isfinite(value):
            return float(value)
    elif type(value) is expected or (origin is Literal and value in arguments):
        return value
    raise ValueError(value)


def _tree(value: object, depth: int = 0) -> ProcessTree:
    """Reverse `ProcessTree.to_dict`."""
    check_depth(depth)
    if isinstance(value, dict) and value.keys() == {"activity"}:
        return ProcessTree(label=value["activity"])
    if isinstance(value, dict) and value.keys() == {"operator", "children"} and isinstance(value["children"], list):
        return ProcessTree(value["operator"], tuple(_tree(child, depth + 1) for child in value["children"]))
    raise ValueError(value)

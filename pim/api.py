"""The public verbs: read a log, discover a model, align the two, and draw the result."""

from collections.abc import Sequence
from os import PathLike
from typing import Any

from pim.compiling import warm_up
from pim.conformance import result as conformance
from pim.conformance.overlay import Deviation
from pim.conformance.result import Conformance
from pim.discovery import miner
from pim.drawing import picture
from pim.errors import InputError
from pim.log.event_log import EventLog
from pim.model.tree import ProcessTree

__all__ = [
    "Conformance",
    "Deviation",
    "EventLog",
    "InputError",
    "ProcessTree",
    "align",
    "discover",
    "draw",
    "read_log",
    "warm_up",
]


def read_log(path_or_dataframe: Any, **options: Any) -> EventLog:
    from pim.log.options import ReadOptions
    from pim.log.reading import read

    return read(path_or_dataframe, ReadOptions(**options))


def discover(log: EventLog, percentile: float = 99.5, top_k: int | None = None) -> ProcessTree:
    return miner.discover(log.variants, percentile, top_k).tree


def align(log: EventLog, tree: ProcessTree, approximate: bool = False) -> Conformance:
    return conformance.align(log.variants, tree, approximate)


def draw(tree: ProcessTree, result: Conformance | None = None) -> str:
    return picture.draw(tree, result)

"""PIM Explorer: process discovery with the Probabilistic Inductive Miner.

The names in `__all__` are public. Every submodule is internal and may change.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pim.api.exploring import explore
    from pim.api.questions import cohorts, rule
    from pim.api.results import Conformance
    from pim.api.verbs import align, discover, draw, from_pm4py, read_log, read_model, sample, to_pm4py
    from pim.base.errors import InputError
    from pim.conformance.overlay import Deviation
    from pim.log.event_log import EventLog
    from pim.model.tree import ProcessTree

__all__ = [
    "Conformance",
    "Deviation",
    "EventLog",
    "InputError",
    "ProcessTree",
    "align",
    "cohorts",
    "discover",
    "draw",
    "explore",
    "from_pm4py",
    "read_log",
    "read_model",
    "rule",
    "sample",
    "to_pm4py",
]
_HOMES = {"explore": "exploring", "rule": "questions", "cohorts": "questions", "Deviation": "results"}


def __getattr__(name: str) -> object:
    """Load the API on first use, so that `pim --help` and worker processes start quickly."""
    if name in __all__:
        return getattr(importlib.import_module(f"pim.api.{_HOMES.get(name, 'verbs')}"), name)
    raise AttributeError(f"module 'pim' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__

"""How much memory a value keeps alive."""

import sys
from collections import deque
from collections.abc import Hashable
from enum import Enum
from types import FunctionType, MethodType, ModuleType

import numpy as np
import pandas as pd

SAMPLED = 16  # items of a longer collection; they stand for the rest
_PERMANENT = (type, Enum, FunctionType, MethodType, ModuleType)


def footprint(value: object) -> dict[Hashable, int]:
    """Return the bytes of each array and table that the value reaches, by `id`, and of all its small objects.

    Values that share an array report it under the same key, so their sum can count it once.
    """
    small = object()
    sizes: dict[Hashable, int] = {small: 0}
    seen = {id(value): value}
    pending = deque([(value, 1.0)])  # an object, and how many like it it stands for
    while pending:
        item, copies = pending.popleft()
        if isinstance(item, np.ndarray):
            owner = item.base if isinstance(item.base, np.ndarray) else item
            sizes[id(owner)] = owner.nbytes + (_text_bytes(owner) if owner.dtype == object else 0)
        elif isinstance(item, pd.DataFrame | pd.Series):
            sizes[id(item)] = int(np.sum(item.memory_usage()))
        elif not isinstance(item, _PERMANENT):
            sizes[small] += int(copies * sys.getsizeof(item))
            parts, stride = _parts(item)
            for part in parts:
                if id(part) not in seen:
                    seen[id(part)] = part
                    pending.append((part, copies * stride))
    return sizes


def _parts(item: object) -> tuple[list[object], int]:
    """Return a sample of the objects that the item refers to, and for how many each of them stands."""
    if isinstance(item, str | bytes | int | float):
        return [], 1
    if isinstance(item, dict | list | tuple | set | frozenset):
        items = list(item.values() if isinstance(item, dict) else item)
        stride = len(items) // SAMPLED or 1
        return items[::stride], stride
    slots = [getattr(item, name, None) for name in getattr(item, "__slots__", ())]
    return [*slots, *getattr(item, "__dict__", {}).values()], 1


def _text_bytes(texts: np.ndarray) -> int:
    stride = texts.size // SAMPLED or 1
    return stride * sum(map(sys.getsizeof, texts.ravel()[::stride]))

"""A replay of the cases as tokens on a picture, in the form that the viewer's player takes (see its run.js)."""

import base64
from typing import Any

import numpy as np

from pim.base.wording import counted
from pim.conformance.selection import Selection
from pim.drawing.animation.colouring import by_attributes, by_group
from pim.drawing.animation.moves import Moves, moves_of
from pim.drawing.animation.routes import routes_of
from pim.drawing.animation.schedule import Schedule, in_seconds, in_steps
from pim.explanation.cohorts.groups import Groups
from pim.explanation.replay import LogReplay


def animate(replay: LogReplay, selection: Selection, groups: Groups | None = None) -> dict[str, Any]:
    """Return the player's data as JSON, for the picture that draws `selection`."""
    moves = moves_of(replay)
    routes, numbers = routes_of(replay, moves, selection)
    seconds = in_seconds(replay, moves)
    colourings = [by_group(groups, replay.in_log(moves.variants), moves.cases)] if groups else []
    if moves.cases is not None:
        colourings += by_attributes(replay.log, moves.cases)
    ids = replay.log.cases.ids[moves.cases].tolist() if replay.log.cases else None
    return {
        "ids": ids,
        "variants": _packed(replay.in_log(moves.variants), "<u4"),
        "offsets": _packed(moves.offsets, "<u4"),
        "routes": [route._asdict() for route in routes],
        "route_of": _packed(numbers, "<u4"),
        "steps": _packed_schedule(in_steps(replay, moves)),
        "seconds": _packed_schedule(seconds) if seconds else None,
        "colourings": [each._asdict() | {"codes": _packed(each.codes, "u1")} for each in colourings],
        "sample": _sample_note(replay, moves),
    }


def _sample_note(replay: LogReplay, moves: Moves) -> str:
    played, total = len(moves.variants), replay.variants.case_count
    return f"A random sample: {played:,} of {counted(total, 'case')}" if played < total else ""


def _packed_schedule(schedule: Schedule) -> dict[str, object]:
    return {
        "begins": _packed(schedule.begins, "<f8"),
        "departures": _packed(schedule.departures, "<f4"),
        "arrivals": _packed(schedule.arrivals, "<f4"),
        "finishes": _packed(schedule.finishes, "<f4"),
        "travel": schedule.travel,
    }


def _packed(numbers: np.ndarray, dtype: str) -> str:
    return base64.b64encode(numbers.astype(dtype).tobytes()).decode()

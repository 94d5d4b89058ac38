"""Tells when a model is too large for a participant to judge, and cuts its log down."""

from typing import NamedTuple

import numpy as np

from pim.base.wording import listed
from pim.discovery.sublog import most_frequent
from pim.drawing.svg import size_of
from pim.log.event_log import EventLog
from pim.log.filters import HiddenActivities
from pim.study.definition import Model, StudyLog

MOST_NODES = 50
MOST_SCREENS = 4
SCREEN_AREA = 1500 * 700  # what a laptop shows of a picture at the scale at which it opens
FEWEST_ACTIVITIES = 2
MARGIN = 0.9  # so that one cut is usually enough


class TooLarge(NamedTuple):
    warning: str
    activities: int  # a number of them at which the log's models are likely to be small enough


def too_large(frozen: StudyLog, activities: int) -> TooLarge | None:
    """Return a warning and a smaller number than the log's `activities`, or None if all models can be judged."""
    large = [model for model in frozen.models if _excess(model) > 1]
    if not large:
        return None
    sizes = [f"{model.name} ({len(model.graph.nodes)} nodes, {_screens(model):.1f} screens)" for model in large]
    verb = "is" if len(large) == 1 else "are"
    warning = f"On {frozen.name}, {listed(sizes)} {verb} too large to judge, which can decide the ranking."
    return TooLarge(warning, max(int(MARGIN * activities / max(map(_excess, large))), FEWEST_ACTIVITIES))


def top_activities(log: EventLog, count: int) -> EventLog:
    """Return the log with only the activities that PIM's top k would keep."""
    hidden = np.array(log.variants.activities, object)[~most_frequent(log.variants, count)]
    return HiddenActivities(tuple(hidden)).apply(log)


def _screens(model: Model) -> float:
    width, height = size_of(model.picture)
    return width * height / SCREEN_AREA


def _excess(model: Model) -> float:
    return max(len(model.graph.nodes) / MOST_NODES, _screens(model) / MOST_SCREENS)

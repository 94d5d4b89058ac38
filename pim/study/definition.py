"""What a study shows. Pictures are part of it, so neither a later release nor a changed log alters a study."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from pim.model.graph import Flow, FlowGraph, Node, NodeKind

LETTERS = "ABCDEF"  # what participants call the models


@dataclass(frozen=True)
class Model:
    name: str  # for the facilitator alone
    graph: FlowGraph
    picture: str
    tally_sheet: str  # the same picture with room for a count on every element
    phone_picture: str | None = None  # the same graph in narrow rows; a study of version 1 has none


class Stop(NamedTuple):
    """One setting of the two sliders, with the measures of its model."""

    percentile: float
    top_k: int
    picture: int  # an index into `SliderTask.pictures`
    size: int
    fitness: float
    precision: float


@dataclass(frozen=True)
class SliderTask:
    stops: tuple[Stop, ...]  # every percentile with every top k
    pictures: tuple[str, ...]
    phone_pictures: tuple[str, ...] = ()  # the same in narrow rows; a study of version 1 has none

    def stop(self, percentile: object, top_k: object) -> Stop | None:
        return next((stop for stop in self.stops if (stop.percentile, stop.top_k) == (percentile, top_k)), None)


@dataclass(frozen=True)
class StudyLog:
    name: str  # for the facilitator alone, as a file's name can give a miner away
    cases: int
    variant_count: int
    variants_shown: int  # the most frequent ones
    cases_shown: int  # the cases of those
    variants_picture: str
    models: tuple[Model, ...]
    sliders: SliderTask | None


def log_from_json(stored: dict[str, Any]) -> StudyLog:
    """Rebuild a log from the JSON of its `dataclasses.asdict`."""
    models = tuple(Model(**model | {"graph": _graph_from_json(model["graph"])}) for model in stored["models"])
    task = stored["sliders"]
    sliders = task and SliderTask(
        tuple(Stop(*stop) for stop in task["stops"]), tuple(task["pictures"]), tuple(task.get("phone_pictures", ()))
    )
    fields: dict[str, Any] = stored | {"models": models, "sliders": sliders}
    return StudyLog(**fields)


def _graph_from_json(stored: dict[str, Any]) -> FlowGraph:
    nodes = tuple(Node(node_id, NodeKind(kind), label) for node_id, kind, label in stored["nodes"])
    return FlowGraph(nodes, tuple(Flow(*flow) for flow in stored["flows"]))

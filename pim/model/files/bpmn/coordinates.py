"""Where the author put each element: the diagram part of a BPMN file."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element

import numpy as np

from pim.model.diagram import Bounds, Caption, Connector, Drawing, Position, Symbol
from pim.model.files.bpmn.control_flow import ControlFlow
from pim.model.files.bpmn.tags import EVENTS, GATEWAYS
from pim.model.files.elements import children, descendants, tag_of
from pim.model.graph import NodeKind

MOST_AREA = 150_000_000  # square pixels; yellow paths are routed on a grid that covers the picture
LONGEST_SIDE = 100_000


def read_drawing(root: Element, process: Element, flow: ControlFlow) -> Drawing | None:
    """Return the author's drawing, or None unless one diagram has a usable place for every element that is checked."""
    needed = {element.get("id") for element in flow.wiring.drawn.values()}
    if len(set(flow.wiring.drawn.values())) < len(flow.wiring.drawn):  # a process that is called twice
        return None
    for plane in descendants(root, "BPMNPlane"):
        places = {place.get("bpmnElement"): place for place in children(plane, "BPMNShape", "BPMNEdge")}
        if needed <= places.keys():
            try:
                return _drawing(root, process, flow, places)
            except (KeyError, IndexError, ValueError):  # coordinates that are missing, or no numbers
                continue
    return None


def _drawing(
    root: Element, process: Element, flow: ControlFlow, places: Mapping[str | None, Element]
) -> Drawing | None:
    def caption(element: Element) -> Caption:
        labels = children(places[element.get("id")], "BPMNLabel")
        bounds = next((_bounds(label) for label in labels if children(label, "Bounds")), None)
        return Caption(" ".join(element.get("name", "").split()), bounds if bounds and bounds.width else None)

    def symbol(element: Element) -> Symbol:
        kind = (GATEWAYS | EVENTS).get(tag_of(element), NodeKind.TASK)
        return Symbol(kind, _bounds(places[element.get("id")]), caption(element))

    def frames(elements: list[Element]) -> tuple[Caption, ...]:
        placed = [element for element in elements if element.get("id") in places]
        return tuple(Caption(caption(element).text, _bounds(places[element.get("id")])) for element in placed)

    symbols = {node: symbol(element) for node, element in flow.wiring.drawn.items() if node in flow.wiring.nodes}
    connectors = {
        part: Connector(_points(places[element.get("id")]), caption(element))
        for part, element in flow.wiring.drawn.items()
        if part not in symbols
    }
    owners = {node: symbol(element) for node, element in flow.wiring.owners.items() if node not in symbols}
    pools = [pool for pool in descendants(root, "participant") if pool.get("processRef") == process.get("id")]
    corners = [each.bounds[:2] for each in symbols.values()]
    points = [*corners, *(point for connector in connectors.values() for point in connector.points)]
    width, height = (max(values) - min(values) for values in zip(*points, strict=True))
    if width * height > MOST_AREA or _is_heaped([each.bounds for each in symbols.values()]):
        return None
    return Drawing(symbols, connectors, owners, frames([*pools, *descendants(process, "lane")]), frames(flow.opened))


def _is_heaped(shapes: list[Bounds]) -> bool:
    """Return whether a shape lies within another, out of reach of yellow paths, as in some generated files."""
    corners = np.array(shapes)[:, :2]
    far_corners = corners + np.array(shapes)[:, 2:]
    return any(
        ((corners <= near) & (far <= far_corners)).all(axis=1).sum() != 1 or (far <= near).any()
        for near, far in zip(corners, far_corners, strict=True)
    )


def _bounds(place: Element) -> Bounds:
    bounds = children(place, "Bounds")[0]
    return Bounds(*(_number(bounds.attrib[key]) for key in ("x", "y", "width", "height")))


def _points(edge: Element) -> tuple[Position, ...]:
    points = tuple((_number(point.attrib["x"]), _number(point.attrib["y"])) for point in children(edge, "waypoint"))
    if len(points) < 2:
        raise ValueError("a flow needs two points")
    return points


def _number(text: str) -> float:
    if not abs(number := float(text)) < LONGEST_SIDE:
        raise ValueError(text)
    return number

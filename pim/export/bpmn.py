"""BPMN 2.0 with diagram coordinates."""

from xml.etree.ElementTree import Element

from pim.base.xml.writing import add, serialise
from pim.drawing.geometry import Layout
from pim.model.graph import NodeKind

NAMESPACES = {
    "xmlns:bpmn": "http://www.omg.org/spec/BPMN/20100524/MODEL",
    "xmlns:bpmndi": "http://www.omg.org/spec/BPMN/20100524/DI",
    "xmlns:dc": "http://www.omg.org/spec/DD/20100524/DC",
    "xmlns:di": "http://www.omg.org/spec/DD/20100524/DI",
}
TAGS = {
    NodeKind.START: "bpmn:startEvent",
    NodeKind.END: "bpmn:endEvent",
    NodeKind.TASK: "bpmn:task",
    NodeKind.XOR: "bpmn:exclusiveGateway",
    NodeKind.AND: "bpmn:parallelGateway",
    NodeKind.OR: "bpmn:inclusiveGateway",
    NodeKind.EVENT: "bpmn:intermediateThrowEvent",
}


def to_bpmn(layout: Layout, note: str = "") -> bytes:
    """Write a layout as BPMN, with the same ids and coordinates as its SVG."""
    root = Element("bpmn:definitions", NAMESPACES, id="definitions", targetNamespace="urn:pim-explorer")
    _add_process(root, layout, note)
    _add_diagram(root, layout)
    return serialise(root)


def _add_process(root: Element, layout: Layout, note: str) -> None:
    process = add(root, "bpmn:process", id="process", isExecutable="false")
    if note:
        add(process, "bpmn:documentation", note)
    flows = [line.flow for line in layout.lines]
    for node, *_ in layout.shapes.values():
        incoming = [flow.id for flow in flows if flow.target == node.id]
        outgoing = [flow.id for flow in flows if flow.source == node.id]
        attributes = {} if node.label is None else {"name": node.label}
        if node.kind in (NodeKind.XOR, NodeKind.AND, NodeKind.OR):
            attributes["gatewayDirection"] = "Diverging" if len(outgoing) > 1 else "Converging"
        element = add(process, TAGS[node.kind], id=node.id, **attributes)
        for tag, flow_ids in (("bpmn:incoming", incoming), ("bpmn:outgoing", outgoing)):
            for flow_id in flow_ids:
                add(element, tag, flow_id)
    for flow in flows:
        add(process, "bpmn:sequenceFlow", id=flow.id, sourceRef=flow.source, targetRef=flow.target)


def _add_diagram(root: Element, layout: Layout) -> None:
    plane = add(add(root, "bpmndi:BPMNDiagram", id="diagram"), "bpmndi:BPMNPlane", id="plane", bpmnElement="process")
    for node, x, y, rx, ry, *_ in layout.shapes.values():
        marker = {"isMarkerVisible": "true"} if node.kind is NodeKind.XOR else {}
        shape = add(plane, "bpmndi:BPMNShape", id=f"{node.id}_di", bpmnElement=node.id, **marker)
        add(shape, "dc:Bounds", x=x - rx, y=y - ry, width=2 * rx, height=2 * ry)
    for flow, points, _ in layout.lines:
        edge = add(plane, "bpmndi:BPMNEdge", id=f"{flow.id}_di", bpmnElement=flow.id)
        for x, y in points:
            add(edge, "di:waypoint", x=x, y=y)

"""BPMN and PNML documents from a short notation."""

import re
from itertools import pairwise
from xml.etree import ElementTree

TAGS = {
    "start": "startEvent",
    "end": "endEvent",
    "xor": "exclusiveGateway",
    "and": "parallelGateway",
    "or": "inclusiveGateway",
}


def elements(paths, **given):
    """`"start a xor1 b end; xor1 c end"`: flows follow each path. `given` holds the XML of unusual elements by id."""
    paths = [path.split() for path in paths.split(";")]
    nodes = dict.fromkeys(node for path in paths for node in path)
    plain = {node: f'<{TAGS.get(node.rstrip("0123456789"), "task")} id="{node}" name="{node}"/>' for node in nodes}
    flows = [
        f'<sequenceFlow id="{source}_{target}" sourceRef="{source}" targetRef="{target}"/>'
        for path in paths
        for source, target in pairwise(path)
    ]
    return "".join([*(plain | given).values(), *flows])


def bpmn(paths, around="", **given):
    namespace = "http://www.omg.org/spec/BPMN/20100524/MODEL"
    process = f'<process id="main">{elements(paths, **given)}</process>'
    return f'<definitions xmlns="{namespace}">{around}{process}</definitions>'.encode()


def pnml(paths, initial="p0", final="p9"):
    """`"p0 a p1 tau1 p9"`: places are p and a number, and silent transitions start with tau."""
    paths = [path.split() for path in paths.split(";")]
    parts = []
    for node in dict.fromkeys(node for path in paths for node in path):
        if re.fullmatch(r"p\d+", node):
            tokens = "<initialMarking><text>1</text></initialMarking>" * (node in initial.split())
            parts.append(f'<place id="{node}">{tokens}</place>')
        else:
            silent = '<toolspecific tool="ProM" activity="$invisible$"/>' * node.startswith("tau")
            parts.append(f'<transition id="{node}"><name><text>{node}</text></name>{silent}</transition>')
    arcs = dict.fromkeys(pair for path in paths for pair in pairwise(path))
    parts += [f'<arc id="{source}_{target}" source="{source}" target="{target}"/>' for source, target in arcs]
    marking = "".join(f'<place idref="{place}"><text>1</text></place>' for place in final.split())
    finals = f"<finalmarkings><marking>{marking}</marking></finalmarkings>" * bool(final)
    return f'<pnml><net id="net"><page id="page">{"".join(parts)}</page>{finals}</net></pnml>'.encode()


def ptml(*nodes):
    """Each node is `(tag, id, *child ids)`, the root first. A task is named as its id."""
    parts = [f'<{tag} id="{node}" name="{node}"/>' for tag, node, *_ in nodes]
    parts += [f'<parentsNode sourceId="{node}" targetId="{child}"/>' for _, node, *rest in nodes for child in rest]
    return f'<ptml><processTree root="{nodes[0][1]}">{"".join(parts)}</processTree></ptml>'.encode()


def with_coordinates(document, **places):
    """`places` has x and y, and for a subprocess also its width and height. Flows run from centre to centre."""
    root, shapes = ElementTree.fromstring(document), []
    for element in root.iter():
        name, kind = element.get("id"), element.tag.rpartition("}")[2]
        if name in places:
            x, y, width, height = (*places[name], *((100, 80) if kind == "task" else (36, 36)))[:4]
            bounds = f'<Bounds x="{x - width / 2}" y="{y - height / 2}" width="{width}" height="{height}"/>'
            shapes.append(f'<BPMNShape bpmnElement="{name}">{bounds}</BPMNShape>')
        elif kind == "sequenceFlow":
            ends = [list(places[element.get(end)]) for end in ("sourceRef", "targetRef")]
            for end, side in zip(ends, (1, -1), strict=True):
                end[0] += side * end[2] / 2 if len(end) > 2 else 0
            points = "".join(f'<waypoint x="{end[0]}" y="{end[1]}"/>' for end in ends)
            shapes.append(f'<BPMNEdge bpmnElement="{name}">{points}</BPMNEdge>')
    diagram = f"<BPMNDiagram><BPMNPlane>{''.join(shapes)}</BPMNPlane></BPMNDiagram></definitions>"
    return document.replace(b"</definitions>", diagram.encode())

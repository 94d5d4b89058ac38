"""BPMN and PNML documents from a short notation."""

import re
from itertools import pairwise

TAGS = {"start": "startEvent", "end": "endEvent", "xor": "exclusiveGateway", "and": "parallelGateway"}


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

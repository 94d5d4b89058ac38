"""Random runs of a flat BPMN process, played on the XML with no code of the product."""

from collections import Counter
from xml.etree import ElementTree


def tag(element):
    return element.tag.rpartition("}")[2]


def processes(path):
    return [element for element in ElementTree.parse(path).getroot() if tag(element) == "process"]


def random_run(process, rng, most_steps=200):
    """The tasks of a run that ends with no token left, or None."""
    kinds = ("task", "gateway", "event", "subprocess", "callactivity")
    nodes = {each.get("id"): each for each in process if tag(each).lower().endswith(kinds)}
    flows = [each for each in process if tag(each) == "sequenceFlow"]
    flows = [flow for flow in flows if flow.get("sourceRef") in nodes and flow.get("targetRef") in nodes]
    into, out = (
        {name: [f for f in flows if f.get(end) == name] for name in nodes} for end in ("targetRef", "sourceRef")
    )
    starts = [name for name, node in nodes.items() if tag(node) == "startEvent" and out[name]]
    if not starts:
        return None
    tokens, trace = Counter(out[rng.choice(starts)]), []

    def can_reach(flow, join):
        seen, pending = set(), [flow.get("targetRef")]
        while pending:
            seen.add(name := pending.pop())
            pending += [] if name == join else {each.get("targetRef") for each in out[name]} - seen
        return join in seen

    def is_enabled(name):
        if tag(nodes[name]) == "inclusiveGateway":
            return not any(can_reach(flow, name) for flow in +tokens if flow not in into[name])
        return tag(nodes[name]) != "parallelGateway" or all(tokens[flow] for flow in into[name])

    for _ in range(most_steps):
        enabled = [flow for flow in +tokens if is_enabled(flow.get("targetRef"))]
        if not enabled:
            return None if +tokens else tuple(trace)
        flow = rng.choice(enabled)
        node = nodes[name := flow.get("targetRef")]
        joins = tag(node) in ("parallelGateway", "inclusiveGateway")
        tokens.subtract([each for each in into[name] if tokens[each]] if joins else [flow])
        if tag(node) in ("exclusiveGateway", "eventBasedGateway", "inclusiveGateway") and out[name]:
            tokens.update(rng.sample(out[name], rng.randint(1, len(out[name])) if joins else 1))
        else:
            tokens.update(out[name])
        if not tag(node).endswith(("Gateway", "Event")) and node.get("name", "").strip():
            trace.append(" ".join(node.get("name").split()))
        if tag(node) == "endEvent" and any(tag(child) == "terminateEventDefinition" for child in node):
            tokens.clear()
    return None

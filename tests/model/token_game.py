"""Random runs of a BPMN process, played on the XML by the rules of BPMN 2.0 and with no code of the product.

Unlike the product, it keeps the instances of subprocesses apart. Gateways and throwing events take no time.
"""

from collections import Counter
from functools import partial
from xml.etree import ElementTree

NODES = ("task", "gateway", "event", "subprocess", "callactivity")


def tag(element):
    return element.tag.rpartition("}")[2]


def has(element, kind):
    return any(tag(child) == kind for child in element)


def thrown(event):
    return next((kind for kind in ("errorEventDefinition", "escalationEventDefinition") if has(event, kind)), None)


def processes(source):
    return [element for element in ElementTree.parse(source).getroot() if tag(element) == "process"]


def random_run(process, rng, most_steps=200):
    """The tasks of a run that ends with no token left, or None."""
    trace = []
    case = Instance(process, None, rng, trace)
    for _ in range(most_steps if case.tokens else 0):
        if not (case.tokens or case.inner):
            return tuple(trace)
        steps = list(case.steps())
        if not (steps := [step for is_instant, step in steps if is_instant] or [step for _, step in steps]):
            return None
        rng.choice(steps)()
    return None


class Instance:
    def __init__(self, element, parent, rng, trace):
        self.element, self.parent, self.rng, self.trace = element, parent, rng, trace
        self.nodes = {each.get("id"): each for each in element if tag(each).lower().endswith(NODES)}
        flows = [each for each in element if tag(each) == "sequenceFlow"]
        self.flows = [flow for flow in flows if {flow.get("sourceRef"), flow.get("targetRef")} <= self.nodes.keys()]
        self.handlers = [node for node in self.nodes.values() if node.get("triggeredByEvent")]
        self.tokens, self.inner = Counter(), []
        if starts := [node for node in self.nodes.values() if tag(node) == "startEvent" and self.at(node, "sourceRef")]:
            self.leave(rng.choice(starts))

    def at(self, node, end):
        return [flow for flow in self.flows if flow.get(end) == node.get("id")]

    def boundaries(self, node):
        return [each for each in self.nodes.values() if each.get("attachedToRef") == node.get("id")]

    def steps(self):
        """Each possible step, with whether it takes no time."""
        for flow in self.tokens:
            node = self.nodes[flow.get("targetRef")]
            takes_time = tag(node).lower().endswith(("task", "catchevent", "callactivity")) or self.is_closed(node)
            if self.is_enabled(node):
                yield not takes_time, partial(self.fire, flow, node)
            for event in self.boundaries(node) if takes_time else ():
                yield False, partial(self.catch, event, partial(self.take, [flow]))
        for instance in self.inner:
            yield from instance.steps()
            for event in (each for each in self.boundaries(instance.element) if not thrown(each)):
                yield False, partial(self.catch, event, partial(self.inner.remove, instance))
        for handler in (each for each in self.handlers if not thrown(each[0])):
            yield False, partial(self.handle, handler)
        if self.parent and not (self.tokens or self.inner):
            yield True, self.complete

    def is_closed(self, node):
        return tag(node) == "subProcess" and not has(node, "startEvent")

    def is_enabled(self, node):
        filled = [flow for flow in self.at(node, "targetRef") if flow in self.tokens]
        if tag(node) == "inclusiveGateway":
            working = [flow for instance in self.inner for flow in self.at(instance.element, "targetRef")]
            ways = [self.reach(flow, node) for flow in [*self.tokens, *working]]
            return all(way.intersection(filled) or way.isdisjoint(self.at(node, "targetRef")) for way in ways)
        return tag(node) != "parallelGateway" or filled == self.at(node, "targetRef")

    def reach(self, flow, join):
        seen, pending = set(), [flow]
        while pending:
            seen.add(flow := pending.pop())
            if (node := self.nodes[flow.get("targetRef")]) is not join:
                pending += {f for each in (node, *self.boundaries(node)) for f in self.at(each, "sourceRef")} - seen
        return seen

    def take(self, flows):
        self.tokens -= Counter(flows)

    def fire(self, flow, node):
        self.take(self.at(node, "targetRef") if tag(node) in ("parallelGateway", "inclusiveGateway") else [flow])
        if tag(node) == "subProcess" and not self.is_closed(node):
            self.inner.append(Instance(node, self, self.rng, self.trace))
            return
        if not tag(node).endswith(("Gateway", "Event")) and node.get("name", "").strip():
            self.trace.append(" ".join(node.get("name").split()))
        self.leave(node)
        if tag(node) == "endEvent" and (has(node, "terminateEventDefinition") or has(node, "errorEventDefinition")):
            self.tokens, self.inner, handlers, self.handlers = Counter(), [], self.handlers, []
            self.throw(thrown(node), handlers)
        else:
            self.throw(thrown(node), self.handlers)

    def leave(self, node):
        flows = self.at(node, "sourceRef")
        if tag(node) in ("exclusiveGateway", "eventBasedGateway", "inclusiveGateway") and flows:
            flows = self.rng.sample(flows, self.rng.randint(1, len(flows)) if tag(node) == "inclusiveGateway" else 1)
        self.tokens.update(flows)

    def throw(self, kind, handlers):
        if kind and (found := [each for each in handlers if thrown(each[0]) == kind]):
            self.handle(found[0])
        elif kind and self.parent:
            if found := [each for each in self.parent.boundaries(self.element) if thrown(each) == kind]:
                self.parent.catch(found[0], partial(self.parent.inner.remove, self))
            else:
                self.parent.throw(kind, [] if self.element.get("triggeredByEvent") else self.parent.handlers)

    def catch(self, event, stop):
        if self.at(event, "sourceRef") and event.get("cancelActivity") != "false":
            stop()
        self.leave(event)

    def handle(self, handler):
        if handler[0].get("isInterrupting") != "false":
            self.tokens, self.inner, self.handlers = Counter(), [], []
        self.inner.append(Instance(handler, self, self.rng, self.trace))

    def complete(self):
        self.parent.inner.remove(self)
        self.parent.leave(self.element)

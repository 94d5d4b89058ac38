"""PNML: the model as a Petri net, in the dialect that ProM and pm4py read. That of a tree is a sound workflow net."""

from contextlib import suppress
from functools import lru_cache
from itertools import count
from xml.etree.ElementTree import Element

import numpy as np

from pim.base import limits
from pim.base.xml.writing import add, serialise
from pim.conformance.petri.faults import play_out
from pim.conformance.petri.states import Unsafe, Unscorable, explore
from pim.model.diagram import Diagram, Model, diagram_of, tree_in
from pim.model.petri import PetriNet, Transition
from pim.model.tree import Operator, ProcessTree

NET_TYPE = "http://www.pnml.org/version-2009/grammar/pnmlcoremodel"


def to_pnml(model: Model, name: str = "model") -> bytes:
    root = Element("pnml")
    net = add(root, "net", id="net", type=NET_TYPE)
    _add_name(net, name)
    page = _Page(add(net, "page", id="page"))
    if tree := tree_in(model):
        source, sink = page.place(initial=True), page.place()
        page.translate(tree, source, sink)
    else:
        sink = page.copy(_plain_net(diagram_of(model)))
    page.element[:] = sorted(page.element, key=lambda child: ("place", "transition", "arc").index(child.tag))
    add(add(add(add(net, "finalmarkings"), "marking"), "place", idref=sink), "text", "1")
    return serialise(root)


def pnml_obstacle(model: Model) -> str | None:
    """Return why the model cannot be written as PNML, or None if it can."""
    try:
        if not tree_in(model):
            _plain_net(diagram_of(model))
    except Unscorable:
        return "the model has no complete run, or too many states to write as a net that other tools play alike"
    return None


@lru_cache(maxsize=4)
def _plain_net(model: Diagram) -> PetriNet:
    """Return a net with the runs of the model that any tool plays alike.

    pm4py ignores inhibitor and reset arcs, and may search for ever where tokens pile up. A model that has either is
    written with a place for each of its states.
    """
    with suppress(Unsafe):
        if model.net.is_plain and explore(model.net):
            return model.net
    space = play_out(model)
    if len(space.targets) > limits.MODEL_TASKS or space.final is None:
        raise Unscorable
    sources = np.repeat(np.arange(len(space.offsets) - 1), np.diff(space.offsets))
    labels = [model.net.transitions[number].label for number in space.transitions.tolist()]
    moves = dict.fromkeys(zip(labels, sources.tolist(), space.targets.tolist(), strict=True))
    steps = tuple(Transition(label, (source,), (target,)) for label, source, target in moves)
    return PetriNet(steps, (0,), (space.final,))


def _add_name(element: Element, name: str) -> None:
    add(add(element, "name"), "text", name)


class _Page:
    def __init__(self, element: Element) -> None:
        self.element = element
        self._numbers = {prefix: count(1) for prefix in "pta"}

    def _id(self, prefix: str) -> str:
        return f"{prefix}{next(self._numbers[prefix])}"

    def place(self, initial: bool = False) -> str:
        place_id = self._id("p")
        place = add(self.element, "place", id=place_id)
        _add_name(place, place_id)
        if initial:
            add(add(place, "initialMarking"), "text", "1")
        return place_id

    def transition(self, inputs: list[str], outputs: list[str], label: str | None = None) -> None:
        transition_id = self._id("t")
        transition = add(self.element, "transition", id=transition_id)
        _add_name(transition, transition_id if label is None else label)
        if label is None:
            add(transition, "toolspecific", tool="ProM", version="6.4", activity="$invisible$")
        arcs = [(place, transition_id) for place in inputs] + [(transition_id, place) for place in outputs]
        for source, target in arcs:
            add(self.element, "arc", id=self._id("a"), source=source, target=target)

    def copy(self, net: PetriNet) -> str:
        """Add the net and return its final place. One that ends with no tokens gets a place that its start fills."""
        used = sorted({place for t in net.transitions for place in (*t.inputs, *t.outputs)})
        places = {place: self.place(initial=place in net.initial) for place in used}
        sink = places[net.final[0]] if net.final else self.place()
        for step in net.transitions:
            outputs = [places[place] for place in step.outputs]
            if not net.final and step.inputs == net.initial:
                outputs.append(sink)
            self.transition([places[place] for place in step.inputs], outputs, step.label)
        return sink

    def translate(self, tree: ProcessTree, before: str, after: str) -> None:
        """Add a subnet that takes one token from `before` to `after`, and never back."""
        if tree.operator is None:
            self.transition([before], [after], tree.label)
        elif tree.operator is Operator.CHOICE:
            for child in tree.children:
                self.translate(child, before, after)
        elif tree.operator is Operator.SEQUENCE:
            places = [before, *(self.place() for _ in tree.children[1:]), after]
            for index, child in enumerate(tree.children):
                self.translate(child, places[index], places[index + 1])
        else:
            is_loop = tree.operator is Operator.LOOP
            starts, ends = ([self.place() for _ in tree.children[is_loop:]] for _ in range(2))
            self.transition([before], starts)
            self.transition(ends, [after])
            for child, start, end in zip(tree.children, starts + ends, ends + starts, strict=False):
                self.translate(child, start, end)  # a loop's redo runs from the end to the start

"""The accuracy, size and soundness of any model, as the Compare page reports them."""

from dataclasses import dataclass
from functools import partial

from pim.base.progress import Progress, unwatched
from pim.conformance.measures import Accuracy
from pim.conformance.petri.alignments import StateAlignments
from pim.conformance.petri.faults import play_out
from pim.conformance.petri.states import StateSpace, Unsafe, Unscorable, explore
from pim.conformance.result import align_model
from pim.conformance.tree.alignments import Alignments, align_variants
from pim.evaluation.inclusive_joins import explore_inclusively
from pim.log.variants import Variants
from pim.model.diagram import Diagram, Model, diagram_of
from pim.model.tree import ProcessTree


@dataclass(frozen=True)
class Shape:
    size: int
    cfc: int
    structured: bool
    sound: bool | None  # None if that could not be decided
    flaw: str | None = None  # why it is not sound
    playable: bool = True  # False if tokens pile up or no run ends


def alignments(
    variants: Variants, model: Model, progress: Progress = unwatched, repair: bool = False
) -> Alignments | StateAlignments:
    """Align the log with the model. With `repair`, one that cannot be played out has its joins read as inclusive.

    Raises `Unscorable` if the model is too large to search, or cannot be played out and is not to be repaired.
    """
    return align_model(variants, model, progress=progress, states_of=partial(_states, repair=repair))


def accuracy(variants: Variants, model: Model, progress: Progress = unwatched, repair: bool = False) -> Accuracy:
    return alignments(variants, model, progress, repair).accuracy()


def tree_accuracy(variants: Variants, tree: ProcessTree) -> Accuracy:
    """Return the accuracy of a mined tree, without the cost of looking for repeated activities in it."""
    return align_variants(variants, tree).accuracy()


def _states(model: Diagram, progress: Progress, repair: bool) -> StateSpace:
    try:
        space = explore(model.net, progress)
        if space.final is not None or not repair:
            return space
    except Unsafe:
        if model.net.counts_tokens:
            return play_out(model, progress)
        if not repair:
            raise
    return explore_inclusively(model.graph, progress)


def shape(model: Model, progress: Progress = unwatched) -> Shape:
    """Return the size and CFC of the model as it is drawn, and whether it is sound, as every process tree is."""
    diagram, described = diagram_of(model), partial(Shape, model.size, model.cfc)
    if diagram.tree:
        return described(structured=True, sound=True)
    try:
        space = explore(diagram.net, progress)
    except Unscorable as error:
        if isinstance(error, Unsafe) and not diagram.net.counts_tokens:
            return described(structured=False, sound=False, flaw=str(error), playable=False)
        return described(structured=False, sound=None)
    flaw = space.flaw()
    return described(structured=False, sound=flaw is None, flaw=flaw, playable=space.final is not None)

"""Playing out a model that may be unsound, and saying where the fault is."""

from dataclasses import replace

import numpy as np

from pim.base.progress import Progress, unwatched
from pim.base.wording import named
from pim.conformance.petri.states import (
    MAX_STATES,
    MOST_TOKENS,
    StateSpace,
    TooManyStates,
    Unsafe,
    Unscorable,
    explore,
    marked_places,
)
from pim.model.diagram import Diagram
from pim.model.petri import PetriNet, Transition

FEW_STATES = 20_000  # tokens that pile up multiply the states, so past this many fewer tokens are counted


def play_out(model: Diagram, progress: Progress = unwatched, max_states: int = MAX_STATES) -> StateSpace:
    """Return the runs of the model that end, with notes on any fault. Raises `Unscorable` if none does."""

    def name(transition: Transition) -> str:
        return model.descriptions.get(transition.nodes[0], "the model")

    net, notes = model.net, []
    try:
        space = explore(net, progress, max_states)
    except Unsafe as unsafe:
        after = next((name(t) for t in net.transitions if unsafe.place in t.inputs), "the end")
        cause = "Branches repeat or" if net.counts_tokens else "Parallel branches"
        note = f"{cause} merge without waiting for each other before {after}, so what follows can run more than once."
        try:
            space, tokens = _with_piles(net, progress, max_states)
        except TooManyStates as error:
            raise TooManyStates(f"{error} {note}") from None
        limit = f" Where more than {tokens} can wait at one place, any number is allowed."
        notes.append(note + limit if space.overflows else note)
    can_end = space.can_end()
    if space.final is None or not (can_end.all() or space.overflows):  # uncounted tokens can seem to get stuck
        stuck = [state for state in np.flatnonzero(np.diff(space.offsets) == 0).tolist() if not can_end[state]]
        marked = marked_places(space.markings[stuck[0] if stuck else int(np.flatnonzero(~can_end)[-1])])
        waiting = [t for t in net.transitions if marked.intersection(t.inputs)]
        if not waiting or (stuck and marked > set(net.final) > set()):
            fault = "leave work behind" + "".join(f" before {name(t)}" for t in waiting[:1])
        elif stuck:
            fault = f"get stuck at {name(waiting[0])}, which waits for a branch that never comes"
        else:
            fault = f"go round for ever at {name(waiting[0])}"
        if space.final is None:
            raise Unscorable(f"No run of the model reaches its end: they {fault}.")
        notes.append(f"The model is not sound: some runs {fault}. It is measured on the runs that end.")
    space = space.runs_that_end()
    alive = {net.transitions[number].nodes for number in np.unique(space.transitions).tolist()}
    if dead := [t.label for t in net.transitions if t.label is not None and t.nodes not in alive]:
        notes.append(f"These tasks are in no run that ends: {named(list(dict.fromkeys(dead)), most=5)}.")
    return replace(space, notes=tuple(notes))


def _with_piles(net: PetriNet, progress: Progress, max_states: int) -> tuple[StateSpace, int]:
    """Count as many tokens on a place as the limit on states allows, and return that number too."""
    for tokens, limit in ((MOST_TOKENS, min(FEW_STATES, max_states)), (2, max_states)):
        try:
            return explore(net, progress, limit, tokens), tokens
        except TooManyStates:
            continue
    return explore(net, progress, max_states, 1), 1

"""Playing out a model that may be unsound, and saying where the fault is."""

from collections.abc import Callable, Mapping

import numpy as np

from pim.base.errors import InputError
from pim.base.wording import named
from pim.conformance.petri.states import MOST_TOKENS, StateSpace, TooManyStates, Unsafe, explore, marked_places
from pim.model.petri import PetriNet, Transition

FEW_STATES = 20_000  # tokens that pile up multiply the states, so past this many fewer tokens are allowed


def play_out(
    net: PetriNet, descriptions: Mapping[str, str], keep_going: Callable[[], None], max_states: int
) -> tuple[StateSpace, list[str]]:
    """The runs that end, and notes on any fault. `descriptions` name the nodes of the net's picture."""

    def name(transition: Transition) -> str:
        return descriptions.get(transition.nodes[0], "the model")

    notes = []
    try:
        space = explore(net, keep_going, max_states)
    except Unsafe:
        space, tokens = _with_piles(net, keep_going, max_states)
        after = next((name(t) for t in net.transitions if space.piling in t.inputs), "the end")
        notes.append(
            f"Parallel branches merge without waiting for each other before {after}, so what follows can run more "
            f"than once. Runs with up to {tokens} at one place are measured."
        )
    can_end = space.can_end()
    if not can_end.all():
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
            raise InputError(f"No run of the model reaches its end: they {fault}.")
        notes.append(f"The model is not sound: some runs {fault}. It is measured on the runs that end.")
    space = space.runs_that_end()
    alive = {net.transitions[number].nodes for number in np.unique(space.transitions).tolist()}
    if dead := [t.label for t in net.transitions if t.label is not None and t.nodes not in alive]:
        notes.append(f"These tasks are in no run that ends: {named(list(dict.fromkeys(dead)), most=5)}.")
    return space, notes


def _with_piles(net: PetriNet, keep_going: Callable[[], None], max_states: int) -> tuple[StateSpace, str]:
    for tokens, limit in ((MOST_TOKENS, min(FEW_STATES, max_states)), (2, max_states)):
        try:
            return explore(net, keep_going, limit, tokens), f"{tokens} tokens"
        except TooManyStates:
            continue
    return explore(net, keep_going, max_states, 1), "one token"

"""What refinement maximises among the models that keep its rules."""

from typing import NamedTuple

import numpy as np

from pim.base.kernel import inner, integer, kernel, subroutine
from pim.conformance.overlay import count_passes
from pim.conformance.tree.exact import OVER_BUDGET, align_exactly
from pim.conformance.tree.hops import trace_hops
from pim.conformance.tree.net import SINK, SOURCE, Net
from pim.conformance.tree.precision import precision
from pim.conformance.tree.runs import Runs, model_runs
from pim.log.variants import Variants
from pim.model.tokens import CHILDREN, PARALLEL, SEQUENCE
from pim.refinement.surgery import Draft, is_block

FITNESS_WEIGHT = 1.2  # against 1 for precision
# Against an F-score of 1:
FITTING_WORTH = 0.04  # of all cases fitting
ORDERS_WORTH = 0.25  # of all firm orders shown; without it, a model could be true by saying little
NODE_PRICE = 0.001  # at the default percentile
RARE_STEP = 150.0  # one odd case must not make a step count as fully precise for everyone
ALIGNMENT_STEPS = 500  # per event; a trace that needs more counts as matched nowhere


class Traces(NamedTuple):
    """`Variants`, as kernels take them."""

    events: np.ndarray
    offsets: np.ndarray
    counts: np.ndarray


class Replay(NamedTuple):
    net: Net
    costs: np.ndarray
    levels: np.ndarray
    runs: Runs
    precision: float
    fitting_share: float
    accuracy: float


def traces_of(variants: Variants) -> Traces:
    return Traces(variants.events, variants.offsets, variants.counts)


def node_price(percentile: float) -> float:
    """It doubles at 97.5, so that the slider still simplifies the model."""
    return NODE_PRICE * (0.75 + (100 - percentile) / 2)


@inner
def complexity(tree: Draft) -> float:
    """The BPMN nodes between start and end, and half of the control-flow complexity."""
    total = 0.0
    for at in range(len(tree.tokens)):
        token = tree.tokens[at]
        if token >= 0:
            total += 1
        elif is_block(token) and token != SEQUENCE:
            total += 2 + (1 if token == PARALLEL else tree.outline[at, CHILDREN]) / 2
    return total


@kernel
def costs_of(net: Net, log: Traces) -> tuple[np.ndarray, np.ndarray]:
    """The cost of each trace, and the level of each event."""
    levels, costs = np.empty(len(log.events), np.int32), np.empty(len(log.counts), np.int64)
    align_exactly(net, log.events, log.offsets, levels, costs, integer(ALIGNMENT_STEPS))
    for trace in range(len(costs)):
        if costs[trace] == OVER_BUDGET:
            costs[trace] = _worst_cost(net, log, trace)
    return costs, levels


@subroutine
def all_fit(net: Net, log: Traces) -> tuple[bool, int]:
    """And how many events it took to tell. The batches double in size, so an early misfit is cheap."""
    first = 0
    while first < len(log.counts):
        stop = min(2 * first + 8, len(log.counts))
        for cost in costs_of(net, Traces(log.events, log.offsets[first : stop + 1], log.counts[first:stop]))[0]:
            if cost:
                return False, log.offsets[stop]
        first = stop
    return True, len(log.events)


@inner
def _worst_cost(net: Net, log: Traces, trace: int) -> int:
    return log.offsets[trace + 1] - log.offsets[trace] + net.distance[net.regions[0, SOURCE], net.regions[0, SINK]]


@kernel
def replay_on(net: Net, log: Traces) -> Replay:
    costs, levels = costs_of(net, log)
    runs = model_runs(net, log.events, log.offsets, levels, costs)
    cases = misfit = fitting = 0.0
    for trace in range(len(costs)):
        cases += log.counts[trace]
        misfit += log.counts[trace] * costs[trace] / max(1, _worst_cost(net, log, trace))
        fitting += log.counts[trace] * (costs[trace] == 0)
    cases = max(1.0, cases)
    fitness, precise = 1 - misfit / cases, precision(net, runs, log.counts, RARE_STEP)
    f_score = (FITNESS_WEIGHT + 1) / (FITNESS_WEIGHT / fitness + 1 / precise) if fitness > 0 else 0.0
    return Replay(net, costs, levels, runs, precise, fitting / cases, f_score + FITTING_WORTH * fitting / cases)


@kernel
def untaken_flows(replay: Replay, log: Traces) -> int:
    """The picture draws them pale: where the model has such a flow, all cases go another way."""
    hops, untaken = trace_hops(replay.net, log.events, log.offsets, replay.levels), 0
    for taken in count_passes(replay.net, hops, log.counts)[0]:
        untaken += taken == 0
    return untaken

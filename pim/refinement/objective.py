"""What refinement maximises among the models that keep its rules."""

from typing import NamedTuple

import numpy as np

from pim.base.kernel import heavy_kernel, inner, integer, subroutine
from pim.conformance.tree.exact import OVER_BUDGET, align_exactly
from pim.conformance.tree.net import SINK, SOURCE, Net
from pim.conformance.tree.precision import precision
from pim.conformance.tree.runs import Runs, model_runs
from pim.log.variants import Variants
from pim.model.tokens import CHILDREN, PARALLEL, SEQUENCE
from pim.refinement.tree_edits import TokenTree, is_block

FITNESS_WEIGHT = 1.5  # in the F-score, against 1 for precision
# These are in units of that F-score.
FITTING_WORTH = 0.04  # of all cases fitting
ORDERS_WORTH = 0.25  # of all firm orders shown; without it, a model could be true by saying little
NODE_PRICE = 0.0009
RARE_STEP = 150.0  # one odd case must not make a step count as fully precise for everyone
ALIGNMENT_STEPS = 500  # per event; a trace that needs more counts as matched nowhere


class Traces(NamedTuple):
    """The arrays of `Variants`, as kernels take them."""

    events: np.ndarray
    offsets: np.ndarray
    counts: np.ndarray


class Assessment(NamedTuple):
    """The alignments of some traces with a tree, and the measures that follow from them."""

    net: Net
    costs: np.ndarray
    runs: Runs
    precision: float
    fitting_share: float
    accuracy: float  # the weighted F-score, plus the worth of the fitting cases


def traces_of(variants: Variants) -> Traces:
    return Traces(variants.events, variants.offsets, variants.counts)


@inner
def complexity(tree: TokenTree) -> float:
    """Count the BPMN nodes between start and end, and add half of the control-flow complexity."""
    total = 0.0
    for at in range(len(tree.tokens)):
        token = tree.tokens[at]
        if token >= 0:
            total += 1
        elif is_block(token) and token != SEQUENCE:
            total += 2 + (1 if token == PARALLEL else tree.outline[at, CHILDREN]) / 2
    return total


@heavy_kernel
def costs_of(net: Net, log: Traces) -> tuple[np.ndarray, np.ndarray]:
    """Return the cost of each trace, and the level of each event."""
    levels, costs = np.empty(len(log.events), np.int32), np.empty(len(log.counts), np.int64)
    align_exactly(net, log.events, log.offsets, levels, costs, integer(ALIGNMENT_STEPS))
    for trace in range(len(costs)):
        if costs[trace] == OVER_BUDGET:
            costs[trace] = _worst_cost(net, log, trace)
    return costs, levels


@subroutine
def all_fit(net: Net, log: Traces) -> tuple[bool, int]:
    """Say whether all traces fit, and how many events that took. The batches double, so an early misfit is cheap."""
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


@heavy_kernel
def assess(net: Net, log: Traces) -> Assessment:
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
    return Assessment(net, costs, runs, precise, fitting / cases, f_score + FITTING_WORTH * fitting / cases)

"""All that the search needs to know of a log, as arrays."""

from typing import NamedTuple

import numpy as np

from pim.conformance.statements.evidence import common_variants
from pim.conformance.tree.net import compile_net
from pim.discovery.relations import count_relations
from pim.log.variants import Variants
from pim.model.tree import ProcessTree
from pim.refinement.must_fit import NO_TRACES, coded_as, telling_first
from pim.refinement.objective import Assessment, Traces, assess, traces_of
from pim.refinement.rules import Rules, rules_for
from pim.refinement.sampling import sample

QUICK_SAMPLES, FINE_SAMPLES = (400, 3_000), (3_000, 30_000)  # the events of the small sample and of the large one
CHECKED_EVENTS = 12_000  # of the required traces


class Goal(NamedTuple):
    """What a search aims at, besides a true, accurate and small tree."""

    dispensable: frozenset[str] = frozenset()  # activities that the tree need not have, however common they are
    least_coverage: float = 0.0  # of the events
    required: Variants = NO_TRACES  # every tree that the search keeps fits these
    as_fitting_as: ProcessTree | None = None
    as_precise_as: ProcessTree | None = None


class Problem(NamedTuple):
    rules: Rules
    required: Traces  # of the traces that must fit, those that each edit is checked on
    common: Traces  # the variants that should fit
    small: Traces  # a sample that screens the edits
    large: Traces  # and one that judges those that pass
    follows: np.ndarray  # [a, b]: how often b comes directly after a in the large sample
    least_fitting_share: float  # on the large sample
    least_precision: float  # likewise


def problem_of(variants: Variants, goal: Goal, sizes: tuple[int, int] = QUICK_SAMPLES) -> Problem:
    small, large = (sample(variants, events) for events in sizes)
    required = telling_first(coded_as(goal.required, variants.activities))
    common = [each for each in common_variants(variants) if goal.dispensable.isdisjoint(variants.trace(each))]

    def assessed(tree: ProcessTree) -> Assessment:
        return assess(compile_net(tree, variants.activities), traces_of(large))

    return Problem(
        rules_for(variants, required, goal.dispensable, goal.least_coverage),
        traces_of(required.take(np.flatnonzero(required.offsets[:-1] < CHECKED_EVENTS))),
        traces_of(variants.take(np.array(common, np.int64))),
        traces_of(small),
        traces_of(large),
        count_relations(large).direct,
        assessed(goal.as_fitting_as).fitting_share if goal.as_fitting_as else 0.0,
        assessed(goal.as_precise_as).precision if goal.as_precise_as else 0.0,
    )

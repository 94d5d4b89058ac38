"""All that the search needs to know of a log, as arrays."""

from typing import NamedTuple

import numpy as np

from pim.conformance.statements.evidence import COMMON_VARIANT, common_variants
from pim.discovery.relations import count_relations
from pim.log.variants import Variants
from pim.refinement.must_fit import NO_TRACES, coded_as, telling_first
from pim.refinement.objective import Traces, node_price, traces_of
from pim.refinement.overlap import Extents, extents_of
from pim.refinement.rules import Rules, common_share, rules_for
from pim.refinement.sampling import sample

QUICK_SAMPLES, FINE_SAMPLES = (400, 3_000), (3_000, 30_000)  # the events of the small sample and of the large one
WITNESS_EVENTS = 12_000


class Problem(NamedTuple):
    rules: Rules
    node_price: float
    witnesses: Traces  # of the traces that must fit, those that each edit is checked on
    common: Traces  # the variants that should fit
    small: Traces  # a sample that screens the edits
    large: Traces  # and one that judges those that pass
    extents: Extents  # of the large sample
    follows: np.ndarray  # [a, b]: b directly after a, in the large sample
    least_precision: float = 0.0  # on the large sample
    least_fitting_share: float = 0.0  # likewise


def problem_of(variants: Variants, percentile: float, required: Variants = NO_TRACES) -> Problem:
    small, large = (sample(variants, events) for events in QUICK_SAMPLES)
    required = telling_first(coded_as(required, variants.activities))
    return Problem(
        rules_for(variants, percentile, required),
        node_price(percentile),
        traces_of(required.take(np.flatnonzero(required.offsets[:-1] < WITNESS_EVENTS))),
        traces_of(variants.take(common_variants(variants, common_share(COMMON_VARIANT, percentile)))),
        traces_of(small),
        traces_of(large),
        extents_of(large),
        count_relations(large).direct,
    )


def resampled(problem: Problem, variants: Variants, sizes: tuple[int, int], draw: int) -> Problem:
    small, large = (sample(variants, events, draw) for events in sizes)
    return problem._replace(small=traces_of(small), large=traces_of(large), extents=extents_of(large))

"""All that the search needs to know of a log, as arrays."""

from typing import NamedTuple

import numpy as np

from pim.conformance.statements.evidence import COMMON_VARIANT, common_variants
from pim.discovery.relations import count_relations
from pim.log.variants import Variants
from pim.refinement.objective import Traces, node_price, traces_of
from pim.refinement.overlap import Extents, extents_of
from pim.refinement.rules import Rules, common_share, rules_for
from pim.refinement.sampling import sample

SMALL_EVENTS, LARGE_EVENTS = 600, 6_000


class Problem(NamedTuple):
    rules: Rules
    node_price: float
    common: Traces  # the variants that should fit
    small: Traces  # a sample that screens the edits
    large: Traces  # and one that judges those that pass
    extents: Extents  # of the large sample
    follows: np.ndarray  # [a, b]: b directly after a, in the large sample


def problem_of(variants: Variants, percentile: float) -> Problem:
    large = sample(variants, LARGE_EVENTS)
    return Problem(
        rules_for(variants, percentile),
        node_price(percentile),
        traces_of(variants.take(common_variants(variants, common_share(COMMON_VARIANT, percentile)))),
        traces_of(sample(variants, SMALL_EVENTS)),
        traces_of(large),
        extents_of(large),
        count_relations(large).direct,
    )

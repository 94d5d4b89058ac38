"""What a refined model must do. F-score alone rewards nonsense, as forcing cases through a task buys precision."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from pim.base.kernel import heavy_kernel, inner, integer
from pim.conformance.statements.claims import BEFORE, BEGINS_FIRST, ONCE, tree_claims
from pim.conformance.statements.evidence import COMMON_ACTIVITY, FEWEST_CASES, NOTABLE, Evidence
from pim.log.variants import Variants

ENOUGH_CASES = 30  # that repeat an activity, to back a loop around it however large the log is
# The search has to pass through trees that break rules, so each breach has a price, in units of the F-score.
FALSE_PRICE, MISSING_PRICE, UNFIT_PRICE, UNREPEATED_PRICE = 0.02, 0.08, 0.03, 0.02
HIDDEN_ORDER_PRICE = 0.006  # lower than a false statement's, as such loops are a way to better trees
SHORTFALL_PRICE = 3.0  # of all events
LOST_CASES_PRICE = 1.0  # of all cases; or a clean log would lose its loops and parallel blocks to precision
IMPRECISION_PRICE = 10.0  # of a precision that is 1 short of the least

MISSING = 64  # a further flag of [a, a], beside those of `claims`: the model lacks a common activity
FLAGS, ONE, OTHER = range(3)  # columns of Audit.faults


class Rules(NamedTuple):
    contradicted: np.ndarray  # [a, b]: the statements that the model must not make
    firm_orders: np.ndarray  # [a, b]: the orders that it should show
    common: np.ndarray  # [a]: whether it must have the activity
    repeated: np.ndarray  # [a]: whether enough cases repeat the activity to put it in a loop
    event_shares: np.ndarray  # [a]
    least_coverage: float


class Audit(NamedTuple):
    false_statements: int  # also those that a loop hides, about two activities that are not repeated
    hidden_orders: int  # in a loop a has to begin before b, but in most cases b begins first
    missing_activities: int
    unrepeated_tasks: int  # in a loop, where they say less, although hardly a case repeats them
    shortfall: float  # the share of events that the model lacks
    orders_shown: float
    faults: np.ndarray  # each false statement, missing activity and order that is not shown


def rules_for(variants: Variants, required: Variants, dispensable: Collection[str], least_coverage: float) -> Rules:
    """Derive the rules from a log. A single trace that is `required` to fit is evidence enough.

    A tree need not have the `dispensable` activities, nor show their orders, unless a required trace has them.
    """
    evidence, demands = Evidence(variants, variants.activities), Evidence(required, variants.activities)
    is_needed = np.array([name not in dispensable for name in variants.activities]) | (demands.has > 0)
    is_common = evidence.has >= COMMON_ACTIVITY * variants.case_count
    firm_orders = evidence.firm_orders & (demands.first.T == 0) & np.outer(is_needed, is_needed)
    enough = np.clip(NOTABLE * evidence.has, FEWEST_CASES, ENOUGH_CASES)
    return Rules(
        evidence.contradicted | demands.refuted,
        np.ascontiguousarray(firm_orders),  # with an array in Fortran order, the kernels would be compiled again
        common=(is_common & is_needed) | (demands.has > 0),
        repeated=(evidence.repeats >= enough) | (demands.repeats > 0),
        event_shares=variants.frequencies / variants.event_count,
        least_coverage=least_coverage,
    )


@heavy_kernel
def audit(tokens: np.ndarray, rules: Rules) -> Audit:
    """Check the tree against every rule that takes no alignment."""
    activities = len(rules.common)
    claims, coverage, unrepeated = tree_claims(tokens, rules.repeated), 0.0, 0
    for activity in range(activities):
        claims[activity, activity] |= MISSING
    for token in tokens:
        if token >= 0:
            claims[token, token] ^= MISSING
            coverage += rules.event_shares[token]
            unrepeated += not (claims[token, token] & ONCE or rules.repeated[token])
    faults = np.empty((activities * activities, 3), np.int32)
    count = false = hidden = missing = firm = shown = 0
    for a in range(activities):
        for b in range(activities):
            flags = integer(claims[a, b] & rules.contradicted[a, b])
            false += flags != 0
            if not flags and claims[a, b] & BEGINS_FIRST and rules.contradicted[a, b] & BEFORE:
                flags, hidden = BEFORE, hidden + 1
            if claims[a, b] & MISSING and rules.common[a]:
                flags, missing = MISSING, missing + 1
            firm += rules.firm_orders[a, b]
            if rules.firm_orders[a, b] and claims[a, b] & BEGINS_FIRST:
                shown += 1
            elif rules.firm_orders[a, b]:
                flags |= BEGINS_FIRST
            if flags:
                faults[count, FLAGS], faults[count, ONE], faults[count, OTHER] = flags, a, b
                count += 1
    shortfall = max(0.0, rules.least_coverage - coverage)
    return Audit(false, hidden, missing, unrepeated, shortfall, shown / firm if firm else 1.0, faults[:count])


@inner
def breach_price(found: Audit, strictness: float) -> float:
    """Price the breaches. `strictness` scales the rules that the result has to keep; below 1, loops are cheaper too."""
    price = FALSE_PRICE * found.false_statements + MISSING_PRICE * found.missing_activities
    price += HIDDEN_ORDER_PRICE * found.hidden_orders
    if found.shortfall > 0:
        price += MISSING_PRICE + SHORTFALL_PRICE * found.shortfall
    return strictness * price + min(strictness, 1.0) * UNREPEATED_PRICE * found.unrepeated_tasks


@inner
def unfit_price(costs: np.ndarray) -> float:
    """Price the common variants that do not fit. One that nearly fits is cheaper, which shows the search the way."""
    price = 0.0
    for cost in costs:
        if cost:
            price += UNFIT_PRICE * (1 + cost / 3)
    return price

"""What accepting deviations changes in the figures. The model and its measures stay."""

import numpy as np

from pim.conformance.detours import Detour
from pim.conformance.result import Conformance
from pim.editing.steering import Steering

EXCUSED = "Fit or accepted"
EXCUSED_MEANING = "The share of cases with no deviation other than those that you have accepted."


def accepted_detours(result: Conformance, steering: Steering) -> list[Detour]:
    """Return the accepted detours that some case takes in this model."""
    return [detour for each in steering.accepted if (detour := result.detours.get(each.detour))]


def fitting_or_accepted(result: Conformance, steering: Steering) -> int:
    """Count the cases with no deviation other than accepted ones."""
    ranks, variants = result.detours.hop_detours, result.overlay.hop_variants
    is_accepted = np.isin(ranks, [detour.rank for detour in accepted_detours(result, steering)])
    excused = np.setdiff1d(variants[is_accepted], variants[(ranks >= 0) & ~is_accepted])
    return result.fitting_cases + int(result.variants.counts[excused[result.variant_costs[excused] > 0]].sum())

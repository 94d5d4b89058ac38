"""Refinement searches for a true, accurate and small tree, with PIM's as one start. This goes beyond the paper."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from pim.base.errors import InputError
from pim.base.progress import Progress, unwatched
from pim.conformance.statements import FalseStatement, false_statements
from pim.log.variants import Variants
from pim.model.tree import TAU, ProcessTree
from pim.refinement.changes import describe as describe
from pim.refinement.family import Family
from pim.refinement.full_tree import MOST_ACTIVITIES, find_full_tree
from pim.refinement.must_fit import Trace, as_log
from pim.refinement.pruning import Pruned, pruning_chain

SEARCHING = 0.9  # of the progress; the rest is pruning


@dataclass(frozen=True)
class Chosen:
    """The model that a user gets at a position of the sliders."""

    tree: ProcessTree
    plain: ProcessTree  # PIM's own model there
    family: Family | None = None  # None if the model is the plain one
    reasons: tuple[FalseStatement, ...] = ()  # those of the plain model, if they decided for refinement

    @property
    def changes(self) -> tuple[str, ...]:
        return describe(self.plain, self.tree)


def choose_model(
    variants: Variants,
    plain: ProcessTree,
    percentile: float,
    top_k: int | None,
    refine: bool | None = None,
    search: Callable[[], Family] | None = None,
) -> Chosen:
    """Keep `plain`, PIM's model at these sliders, unless it makes a false statement. A given `refine` decides instead.

    `search` returns the log's family. It is called only if a refined model is needed.
    """
    reasons = tuple(false_statements(variants, plain)) if refine is None else ()
    if not refine and not reasons:
        return Chosen(plain, plain)
    family = search() if search else search_family(variants)
    return Chosen(family.at(percentile, top_k), plain, family, reasons)


def search_family(variants: Variants, progress: Progress = unwatched, required: Collection[Trace] = ()) -> Family:
    """Search once for the refined models at all positions of the sliders. The `required` traces fit each of them."""
    must_fit = as_log(required, variants)
    if len(must_fit.activities) > MOST_ACTIVITIES:
        raise InputError(
            f"The cases that must fit have {len(must_fit.activities):,} different activities, which is past the limit "
            f"of {MOST_ACTIVITIES}. Require fewer cases, or filter the log."
        )
    ranking = tuple(variants.activities[code] for code in np.argsort(-variants.frequencies, kind="stable").tolist())
    if not variants.event_count:
        return Family(variants, tuple(required), (Pruned(100.0, TAU),), ranking, frozenset(), {})
    full = find_full_tree(variants, must_fit, lambda done: progress(SEARCHING * done))
    chain = pruning_chain(
        full.tree, full.log, must_fit, ranking, lambda done: progress(SEARCHING + (1 - SEARCHING) * done)
    )
    return Family(variants, tuple(required), chain, ranking, frozenset(must_fit.activities), full.left_out)

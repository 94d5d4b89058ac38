"""The refined models of a log at all positions of the two sliders."""

from collections.abc import Mapping
from dataclasses import dataclass

from pim.base.wording import counted
from pim.discovery.miner import DEFAULT_PERCENTILE, check_sliders
from pim.log.variants import Variants
from pim.model.tree import ProcessTree
from pim.refinement.cycles import Cycle
from pim.refinement.full_tree import MOST_SEARCHED
from pim.refinement.must_fit import Trace
from pim.refinement.projection import projected
from pim.refinement.pruning import Pruned


@dataclass(frozen=True, eq=False)
class Family:
    """All its models derive from one tree. None makes a false statement, and the `required` traces fit each."""

    variants: Variants
    required: tuple[Trace, ...]
    chain: tuple[Pruned, ...]  # from percentile 100 down
    ranking: tuple[str, ...]  # the activities, in the order in which top k adds them
    always_shown: frozenset[str]  # the activities of the required traces
    left_out: Mapping[str, Cycle]  # the activities that have no true place

    def at(self, percentile: float = DEFAULT_PERCENTILE, top_k: int | None = None) -> ProcessTree:
        """Return the model at these sliders. The percentile prunes the tree, and top k then projects it."""
        check_sliders(percentile, top_k)
        return projected(self.pruned(percentile), self.shown(top_k))

    def pruned(self, percentile: float) -> ProcessTree:
        return next(each.tree for each in reversed(self.chain) if each.percentile >= percentile)

    def shown(self, top_k: int | None) -> frozenset[str]:
        return self.always_shown.union(self.ranking[:top_k])

    def why_left_out(self, activity: str, top_k: int | None) -> str:
        """Say why a model at this top k lacks an activity of the log."""
        if activity in self.left_out:
            return self.left_out[activity].explanation
        lacking = [each.percentile for each in self.chain if activity not in each.tree.activities]
        if activity not in self.shown(top_k):
            return f"It is not among the top {counted(top_k or 0, 'activity', 'activities')}."
        if len(lacking) < len(self.chain):
            return f"It is too rare for this percentile. The model has it above {lacking[0]:.4g}."
        if self.ranking.index(activity) >= MOST_SEARCHED:
            return f"It is too rare for the search, which places only the {MOST_SEARCHED} most frequent activities."
        return "It is rare, and no place for it made the model more accurate by enough to be worth the added size."

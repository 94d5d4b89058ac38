"""Not cutting a sequence between steps that are skipped together. This departs from the paper.

The cuts of a long sequence score nearly alike. One that falls inside an optional run gives each step a skip of its own,
which makes the model larger and less precise.
"""

import numpy as np

from pim.base.kernel import kernel
from pim.discovery.cut_scores import choice_or_sequence_score
from pim.discovery.cuts import Cut
from pim.discovery.reachability import reachable
from pim.discovery.relations import Relations
from pim.discovery.scores import pair_scores

NEAR_TIE = 0.1


def keep_optional_runs(cuts: list[Cut], filtered: Relations, traces: int) -> Cut:
    """Move the winning sequence cut to an end of the optional runs that it falls in, if it still wins there."""
    cut, *others = cuts
    together = np.zeros(filtered.direct.shape, np.bool_)
    if not _link_runs(filtered.direct, filtered.frequencies, traces, cut.left, together):
        return cut
    same_run, scores = reachable(together), pair_scores(filtered).sequence
    least = max([cut.score - NEAR_TIE, *(other.score for other in others)])
    shifted = []
    for left in (same_run[cut.left].any(axis=0), ~same_run[~cut.left].any(axis=0)):
        if left.any() and not left.all() and (score := choice_or_sequence_score(scores, left)) >= least:
            shifted.append(Cut(cut.operator, left, score))
    return max(shifted, key=lambda other: other.score, default=cut)


@kernel
def _link_runs(
    direct: np.ndarray, frequencies: np.ndarray, traces: int, left: np.ndarray, together: np.ndarray
) -> bool:
    """Link the optional activities that mostly follow each other directly. Returns whether the cut breaks a link."""
    is_broken = False
    for a in range(len(left)):
        for b in range(len(left)):
            commoner = max(frequencies[a], frequencies[b])
            if 2 * commoner < traces and 2 * direct[a, b] >= commoner:
                together[a, b] = together[b, a] = True
                is_broken |= left[a] and not left[b]
    return is_broken

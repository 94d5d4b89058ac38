"""The top k at which a log opens."""

from pim.drawing.block_layout import VIEWPORT, fit_row_width, fits
from pim.log.variants import Variants
from pim.model.tree import ProcessTree
from pim.session import results
from pim.session.sampling import LARGE


class AtMost(int):
    """A top k that nobody chose, so the app may lower it."""


OPENING_TOP_K = AtMost(20)
LOWEST = 15


def whole_on_screen(variants: Variants, percentile: float, top_k: int) -> int:
    """Where activities are left out anyway, a few more go if the model then needs no panning."""
    if len(variants.activities) <= top_k or len(variants.events) >= LARGE:  # trying would delay the first model
        return top_k
    fitting = (k for k in range(top_k, LOWEST - 1, -1) if _fits(results.discovery(variants, percentile, k).tree))
    return next(fitting, top_k)


def _fits(tree: ProcessTree) -> bool:
    return fits(tree, fit_row_width(tree), *VIEWPORT)

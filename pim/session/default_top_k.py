"""The top k at which a log opens."""

from dataclasses import replace

from pim.base.progress import Progress
from pim.drawing.block_layout import VIEWPORT, fit_row_width, fits
from pim.drawing.links import NO_LINKS, Links, links_of
from pim.log.variants import Variants
from pim.model.tree import ProcessTree
from pim.session import results
from pim.session.sampling import LARGE
from pim.session.view import View


class AtMost(int):
    """A top k that nobody chose, so the app may lower it."""


OPENING_TOP_K = AtMost(20)
LOWEST = 15


def whole_on_screen(variants: Variants, view: View, progress: Progress) -> int:
    """Where activities are left out anyway, a few more go if the model then needs no panning."""
    top_k = int(view.top_k or OPENING_TOP_K)
    if len(variants.activities) <= top_k or len(variants.events) >= LARGE:  # Trying would delay the first model.
        return top_k
    for lower in range(top_k, LOWEST - 1, -1):
        tree = results.model(variants, replace(view, top_k=lower), progress).tree
        # The overlay takes room too, but only a model that fits without it is worth aligning.
        if _fits(tree, NO_LINKS) and _fits(
            tree, links_of(results.conformance(variants, tree, view.approximate, progress))
        ):
            return lower
    return top_k


def _fits(tree: ProcessTree, links: Links) -> bool:
    return fits(tree, fit_row_width(tree, *VIEWPORT, links), *VIEWPORT, links)

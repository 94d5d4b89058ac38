"""Compile every kernel, by doing each kind of work once on a tiny log.

`base/kernel.py` runs this module as a background process after an install. A kernel that is not reached here is
compiled only once it has much to do.
"""

import gc
import os

from pim.base.kernel import compiling_everything
from pim.conformance.result import align
from pim.discovery.miner import discover
from pim.drawing.picture import draw
from pim.log.variants import Variants
from pim.model.diagram import Diagram
from pim.model.graph import tree_graph
from pim.model.tree import Operator, combine, leaf
from pim.refinement import search_family

_LOG = Variants.from_traces(
    {tuple("abcdefg"): 9, tuple("acbdefg"): 5, tuple("abcdedefg"): 3, tuple("acxb"): 1, tuple("gfa"): 1}
)
_TREE = combine(Operator.SEQUENCE, leaf("a"), leaf("c"), leaf("b"))
_REPEATING = combine(Operator.SEQUENCE, _TREE, leaf("a"))  # With a task twice, it needs the aligner for Petri nets.


def draw_a_first_picture() -> None:
    """Mine, align and draw, which loads all the kernels that the first screen needs."""
    discover(_LOG)
    result = align(_LOG, _TREE)
    draw(_TREE, result)
    _ = result.f_score, result.false_statements


def warm_up() -> None:
    """Return when every kernel is compiled and loaded."""
    with compiling_everything():
        draw_a_first_picture()
        search_family(_LOG)
        align(_LOG, _TREE, approximate=True)
        result = align(_LOG, Diagram(tree_graph(_REPEATING), _REPEATING))
        _ = result.f_score, result.false_statements


if __name__ == "__main__":
    gc.disable()  # Collecting takes a noticeable part of the compiler's time, and this process is short-lived.
    if hasattr(os, "nice"):
        os.nice(5)
    warm_up()

"""Getting the kernels ready. The first start after an install compiles them; later ones load them from disk."""

import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

from pim.conformance.result import align
from pim.discovery.miner import discover
from pim.drawing.picture import draw
from pim.log.variants import Variants
from pim.model.tree import Operator, combine, leaf

LOADING_SECONDS = 1.5  # past this, the kernels are being compiled rather than loaded

# Between them these traces reach every kind of cut, and enough activities for the fast cut search.
_VARIANTS = Variants.from_traces(
    {tuple("abcdefghijklm"): 9, tuple("acbdefgefhijkn"): 8, tuple("abcdefgefgefhijklm"): 7}
)


def warm_up(on_compiling: Callable[[], None] = lambda: None) -> None:
    """Return when the kernels behind a first model are ready. numba compiles on one core, so a child takes half."""
    with ThreadPoolExecutor(1) as pool:
        mining = pool.submit(discover, _VARIANTS)
        if not wait([mining], LOADING_SECONDS).done:
            on_compiling()
            root = Path(__file__).parents[1]  # the working folder is importable under -m
            command = [sys.executable, "-m", __name__]
            with subprocess.Popen(command, cwd=root, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL):
                mining.result()
                align(_VARIANTS, leaf("a"), approximate=True)
    _align_and_draw()


def _align_and_draw() -> None:
    tree = combine(Operator.SEQUENCE, leaf("a"), leaf("c"), leaf("b"))
    draw(tree, align(_VARIANTS, tree))


if __name__ == "__main__":
    _align_and_draw()

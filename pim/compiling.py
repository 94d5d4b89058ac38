"""Getting the kernels ready. The first start after an install compiles them; later ones load them from disk.

numba compiles on one core and holds the interpreter meanwhile. So two child processes compile, in the order in which
a first picture needs the kernels, and this process loads what they have saved. A kernel that none of the `SHARES`
calls is compiled at its first use.
"""

import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from enum import IntEnum
from itertools import zip_longest
from pathlib import Path

import numpy as np

from pim.base.kernel import runs_without_compiling
from pim.base.progress import Progress, unwatched
from pim.conformance.detours import Detours
from pim.conformance.overlay import Overlay
from pim.conformance.result import align
from pim.conformance.statements import false_statements
from pim.conformance.tree.alignments import Alignments, align_variants
from pim.conformance.tree.hops import trace_hops
from pim.conformance.tree.net import LOG_MOVE, compile_net
from pim.discovery.compiling import mine_without_search, search_a_cut
from pim.drawing.picture import draw
from pim.log.variants import Variants
from pim.model.graph import tree_graph
from pim.model.tokens import encode
from pim.model.tree import Operator, combine, leaf
from pim.refinement.annealing import Run, anneal
from pim.refinement.problem import problem_of
from pim.refinement.repair import make_true
from pim.refinement.search import NOTHING

WAITING_TICK = 0.1  # seconds

_DEVIATING = Variants.from_traces({tuple("abcdefg"): 2, tuple("acxb"): 1})
_TREE = combine(Operator.SEQUENCE, leaf("a"), leaf("c"), leaf("b"))


class Stage(IntEnum):
    MODEL = 0  # mining, and drawing a model alone
    OVERLAY = 1  # aligning, and drawing the deviations
    OPTIONS = 2  # what has to be switched on
    REFINEMENT = 3


def _measure() -> None:
    align_variants(_DEVIATING, _TREE).accuracy()


def _show_deviations() -> None:
    """It starts with what needs no aligner, which the other child is still compiling."""
    false_statements(_DEVIATING, _TREE)
    net, levels = compile_net(_TREE, _DEVIATING.activities), np.full(len(_DEVIATING.events), LOG_MOVE, np.int32)
    unmatched = Alignments(_DEVIATING, _TREE, net, levels, _DEVIATING.lengths + _TREE.shortest_run, np.arange(0))
    hops = trace_hops(net, _DEVIATING.events, _DEVIATING.offsets, levels)
    Detours(unmatched, Overlay(_DEVIATING, tree_graph(_TREE), net, hops))
    draw(_TREE, align(_DEVIATING, _TREE))


def _approximate() -> None:
    align_variants(_DEVIATING, _TREE, approximate=True)


def _refine() -> None:
    problem, tokens = problem_of(_DEVIATING, 100), encode(_TREE, _DEVIATING.activities)
    anneal(problem, tokens, Run(0, 0, 0.0, 1.0, NOTHING, NOTHING))


def _make_true() -> None:
    rules = problem_of(_DEVIATING, 100).rules
    make_true(encode(_TREE, _DEVIATING.activities), rules.contradicted, rules.common)


# For each stage, a call for each child. The two take about equally long to compile, and the second may need the first.
SHARES: dict[Stage, tuple[Callable[[], None], ...]] = {
    Stage.MODEL: (mine_without_search, search_a_cut),
    Stage.OVERLAY: (_measure, _show_deviations),
    Stage.OPTIONS: (_approximate,),
    Stage.REFINEMENT: (_refine, _make_true),
}
_awaited: set[Stage] = set()  # the stages that children are compiling


def warm_up(
    on_compiling: Callable[[], None] = lambda: None,
    until: Stage = Stage.OVERLAY,
    on_ready: Callable[[Stage], None] = lambda stage: None,
) -> None:
    """Return when the kernels of these stages are loaded."""
    stages = [stage for stage in Stage if stage <= until]
    while stages and all(map(runs_without_compiling, SHARES[stages[0]])):
        on_ready(stages.pop(0))
    if not stages:
        return
    on_compiling()
    with ExitStack() as cleanup:
        _awaited.update(stages)
        cleanup.callback(_awaited.clear)
        by_child = zip_longest(*(SHARES[stage] for stage in stages))
        children = [cleanup.enter_context(_start_child(list(filter(None, calls)))) for calls in by_child]
        for stage in stages:
            for child, call in zip(children, SHARES[stage], strict=False):
                assert child.stdout
                child.stdout.readline()
                call()  # this compiles what the child could not save
            _awaited.discard(stage)
            on_ready(stage)


def is_being_compiled(stage: Stage) -> bool:
    return stage in _awaited


def wait_for(stage: Stage, progress: Progress = unwatched) -> None:
    """Wait while the children compile this stage, rather than compile it a second time."""
    while is_being_compiled(stage):
        progress(0)
        time.sleep(WAITING_TICK)


def _start_child(calls: list[Callable[[], None]]) -> "subprocess.Popen[bytes]":
    command = [sys.executable, "-m", "pim.base.call_each", *(f"{call.__module__}:{call.__name__}" for call in calls)]
    root = Path(__file__).parents[1]  # the working folder is importable under -m
    return subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)

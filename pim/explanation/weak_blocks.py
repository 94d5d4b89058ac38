"""Blocks that rest on little evidence, and why."""

from collections.abc import Iterator

from pim.base.wording import counted, share
from pim.discovery.miner import Step
from pim.explanation import usage
from pim.explanation.changes import counterparts
from pim.explanation.naming import branch_name, cut_score
from pim.explanation.origins import cuts_behind
from pim.explanation.replay import LogReplay
from pim.model.graph import Block
from pim.model.tree import Operator

LOW_SCORE = 0.5
CLOSE_CALL = 0.05
RARE_SHARE, RARE_CASES = 0.02, 30  # a branch is rare below both
ONE_SIDED = 0.95


def weak_blocks(replay: LogReplay, root: Step) -> dict[str, list[str]]:
    """Return the reasons for each weak block, by the gateway that opens it, in reading order.

    `root` is the recursion that gave the model, before any refinement.
    """
    mined = counterparts(replay.conformance.tree, root.tree)
    doubts = {}
    for block in usage.gated_blocks(replay.conformance.tree_graph):
        assert block.tree.operator
        cuts = cuts_behind(root, mined[block.tree]) if block.tree in mined else []
        doubts[block.entry] = list(dict.fromkeys([*_of_cuts(cuts), *_CHECKS[block.tree.operator](replay, block)]))
    return {gateway: reasons for gateway, reasons in doubts.items() if reasons}


def _of_cuts(steps: list[Step]) -> Iterator[str]:
    for step in steps:
        winner, runner_up = step.cuts[:2]
        if step.exact:  # its score did not decide
            if winner.score < LOW_SCORE and step.log.cases < RARE_CASES:
                yield f"Its cut is exact, but rests on only {counted(step.log.cases, 'trace')}."
        elif winner.score < LOW_SCORE:
            yield f"Its cut scores only {cut_score(winner.score)}."
        elif winner.score - runner_up.score < CLOSE_CALL:
            yield f"A {runner_up.operator} cut came close: {runner_up.score:.2f} against {winner.score:.2f}."


def _of_choice(replay: LogReplay, block: Block) -> Iterator[str]:
    cases = replay.case_count(usage.variants_in(replay, block))
    for branch in usage.branches(replay, block):
        taking = branch.cases + branch.off_model * branch.tree.is_silent
        if _is_rare(taking, cases):
            name = "the skip" if branch.tree.is_silent else f"the branch with {branch_name(branch.tree)}"
            yield f"{_few(taking)} {name}."


def _of_loop(replay: LogReplay, block: Block) -> Iterator[str]:
    back = usage.branches(replay, block)[1]
    if _is_rare(back.cases, replay.case_count(usage.variants_in(replay, block))):
        yield f"{_few(back.cases)} the way back."


def _of_parallel(replay: LogReplay, block: Block) -> Iterator[str]:
    orders = [order for order in usage.orders(replay, block) if len(order.branches) > 1]
    runs = sum(order.times for order in orders)
    if not runs:
        yield "No case does two of its branches together."
    elif orders[0].times >= ONE_SIDED * runs:
        yield f"The branches begin in the same order {share(orders[0].times, runs)} of the time."


def _is_rare(cases: int, of: int) -> bool:
    return cases == 0 or cases < min(RARE_SHARE * of, RARE_CASES)


def _few(cases: int) -> str:
    return f"Only {counted(cases, 'case')} {'takes' if cases == 1 else 'take'}" if cases else "No case takes"


_CHECKS = {Operator.CHOICE: _of_choice, Operator.LOOP: _of_loop, Operator.PARALLEL: _of_parallel}

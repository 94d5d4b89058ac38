"""Four miners on the public logs, beside the paper's figures; cases that must fit; then logs of random trees.

The referee, an aligner that shares no code with the product, scores the exported models.
"""

import multiprocessing
import tempfile
from collections.abc import Callable
from itertools import product
from pathlib import Path
from statistics import fmean

from benchmarks import must_fit, rediscovery
from benchmarks.measuring import header, row
from benchmarks.public_logs import NAMES, WITH_LIFECYCLE, log_file, read_public
from pim.conformance.result import align
from pim.discovery.miner import discover
from pim.evaluation.generalization import generalization
from pim.evaluation.rivals import RivalFailed, RivalProcess
from pim.export.pnml import to_pnml
from pim.export.ptml import to_ptml
from pim.model.graph import FlowGraph
from pim.model.tree import ProcessTree
from pim.refinement import refine
from tests import referee

Scores = dict[str, float]

# F-score (with silent steps) and size in the appendix of Brons, Scheepens and Fahland: PIM, then Split Miner.
PAPER = {
    "bpic12": (0.85, 67, 0.76, 53),
    "bpic13_cp": (0.84, 15, 0.96, 12),
    "bpic13_inc": (0.74, 18, 0.94, 13),
    "bpic14_f": (0.71, 20, 0.71, 27),
    "bpic15_1f": (0.86, 93, 0.89, 110),
    "bpic15_2f": (0.77, 124, 0.83, 122),
    "bpic15_3f": (0.80, 95, 0.85, 90),
    "bpic15_4f": (0.81, 109, 0.81, 96),
    "bpic15_5f": (0.77, 113, 0.86, 102),
    "rtfmp": (0.86, 16, 1.00, 22),
    "sepsis": (0.87, 24, 0.79, 31),
}
OURS = {"Plain PIM": discover, "Refined": refine}
RIVALS = {"IMf": "imf", "Split Miner": "split_miner"}
# The referee's key: title, how the logs are summed up, and format.
MEASURES: dict[str, tuple[str, Callable[[list[float]], float], str]] = {
    "false_statements": ("False statements, in all", sum, ".0f"),
    "orders_shown": ("Orders shown", fmean, ".3f"),
    "common_variants_unfit": ("Common variants unfit, in all", sum, ".0f"),
    "common_activities_missing": ("Common activities missing, in all", sum, ".0f"),
    "event_coverage": ("Least coverage", min, ".3f"),
    "fitness": ("Fitness", fmean, ".3f"),
    "held_out": ("Held-out fitness", fmean, ".3f"),
    "precision": ("Precision", fmean, ".3f"),
    "f_score": ("F", fmean, ".3f"),
    "f_score_with_silent": ("F with silent", fmean, ".3f"),
    "size": ("Size", fmean, ".1f"),
    "cfc": ("CFC", fmean, ".1f"),
}


def refereed(name: str, model: ProcessTree | FlowGraph) -> Scores:
    is_tree = isinstance(model, ProcessTree)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "model.ptml" if is_tree else "model.pnml")
        file.write_bytes(to_ptml(model) if is_tree else to_pnml(model))
        scores = referee.score_file(referee.read_variants(log_file(name), name in WITH_LIFECYCLE), file)
    return scores | {"size": model.size, "cfc": model.cfc}


def scores_of(miner: str, name: str) -> Scores | None:
    """None where a rival gives no model, or one that the referee cannot score."""
    variants = read_public(name).variants
    if miner in RIVALS:
        try:
            with RivalProcess() as rival:
                return refereed(name, rival.mine(variants, RIVALS[miner])[0])
        except (RivalFailed, ValueError):
            return None
    tree = OURS[miner](variants).tree
    scores, cost = refereed(name, tree), align(variants, tree).cost
    if scores["cost"] != cost:
        raise AssertionError(f"On {name} the cost is {cost}, and the referee's {scores['cost']}.")
    return scores | {"held_out": generalization(variants, lambda part: OURS[miner](part).tree)}


def summary(results: dict[str, list[Scores | None]]) -> None:
    scored = [[scores for scores in column if scores] for column in results.values()]
    header("Mean, unless it says otherwise", *results)
    row("Logs scored", *map(len, scored))
    for key, (title, sum_up, style) in MEASURES.items():
        row(title, *(f"{sum_up([each[key] for each in logs]):{style}}" if key in logs[0] else "" for logs in scored))


def by_log(results: dict[str, list[Scores | None]]) -> None:
    header("F with silent, size, false statements", *results, "The paper's PIM", "The paper's Split Miner")
    for name, *line in zip(NAMES, *results.values(), strict=True):
        cells = (
            "{f_score_with_silent:.3f}, {size}, {false_statements}".format(**each) if each else "" for each in line
        )
        row(name, *cells, "{:.2f}, {}".format(*PAPER[name][:2]), "{:.2f}, {}".format(*PAPER[name][2:]))


def main() -> None:
    for name in NAMES:
        log_file(name)
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        # The rivals go first, as the referee needs minutes for one of their models.
        begun = {miner: pool.starmap_async(scores_of, product([miner], NAMES), 1) for miner in (*RIVALS, *OURS)}
        results = {miner: begun[miner].get() for miner in (*OURS, *RIVALS)}
    summary(results)
    by_log(results)
    must_fit.main()
    rediscovery.main()


if __name__ == "__main__":
    main()

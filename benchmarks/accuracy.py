"""Plain and refined PIM at 99.5 on the public logs, beside the paper's figures; then on logs of random trees.

The referee, an aligner that shares no code with the product, scores the exported PTML.
"""

import multiprocessing
import tempfile
from pathlib import Path
from statistics import fmean

import pim
from benchmarks import rediscovery
from benchmarks.measuring import header, row
from benchmarks.public_logs import NAMES, WITH_LIFECYCLE, log_file, read_public
from pim.discovery.miner import discover
from pim.evaluation.generalization import generalization
from pim.export.ptml import to_ptml
from pim.refinement import refine
from tests import referee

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
MEASURES = ("fitness", "precision", "f_score", "f_score_with_silent", "event_coverage")
TITLES = ("Fitness", "Precision", "F", "F with silent", "Coverage", "Held-out fitness", "Size", "CFC")
FORMATS = (".3f",) * 6 + (".4g", ".3g")


def scores(name: str, log: "pim.EventLog", tree: "pim.ProcessTree") -> list[float]:
    result = pim.align(log, tree)
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "model.ptml")
        model.write_bytes(to_ptml(tree))
        judged = referee.score_file(referee.read_variants(log_file(name), name in WITH_LIFECYCLE), model)
    if judged["cost"] != result.cost:
        raise AssertionError(f"On {name} the cost is {result.cost}, and the referee's {judged['cost']}.")
    return [judged[measure] for measure in MEASURES]


def figures(name: str, refined: bool) -> list[float]:
    log, miner = read_public(name), refine if refined else discover
    tree = miner(log.variants).tree
    held_out = generalization(log.variants, lambda part: miner(part).tree)
    return [*scores(name, log, tree), held_out, tree.size, tree.cfc]


def table(title: str, rows: list[list[float]], paper_title: str, paper: list[tuple]) -> None:
    header(title, *TITLES, f"{paper_title}: F with silent", "Size")
    lines = [[*own, *theirs] for own, theirs in zip(rows, paper, strict=True)]
    for name, line in zip([*NAMES, "**Mean**"], [*lines, map(fmean, zip(*lines, strict=True))], strict=True):
        row(name, *(f"{round(value, 3):{style}}" for value, style in zip(line, (*FORMATS, ".3g", ".3g"), strict=True)))


def main() -> None:
    for name in NAMES:
        log_file(name)
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        plain, refined = (pool.starmap(figures, [(name, on) for name in NAMES], 1) for on in (False, True))
    table("PIM", plain, "The paper's PIM", [PAPER[name][:2] for name in NAMES])
    table("Refined", refined, "The paper's Split Miner", [PAPER[name][2:] for name in NAMES])
    rediscovery.main()


if __name__ == "__main__":
    main()

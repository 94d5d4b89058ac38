"""Refinement with cases that must fit, beside pm4py's Inductive Miner on the same variants."""

import time
from collections.abc import Callable
from functools import partial
from statistics import fmean, geometric_mean

from benchmarks.measuring import header, ratio, row
from benchmarks.public_logs import NAMES, read_public
from pim.conformance.result import align
from pim.evaluation.generalization import folds
from pim.log.variants import Variants
from pim.model.tree import ProcessTree
from pim.refinement import search_family
from pim.refinement.inductive_miner import inductive_tree
from pim.refinement.must_fit import as_log, most_frequent_traces

PERCENTS = (50, 80, 100)


def ours(variants: Variants, percent: float) -> ProcessTree:
    return search_family(variants, required=most_frequent_traces(variants, percent)).at()


def theirs(variants: Variants, percent: float) -> ProcessTree:
    return inductive_tree(as_log(most_frequent_traces(variants, percent), variants))


def timed(mine: Callable[[], ProcessTree]) -> tuple[ProcessTree, float]:
    start = time.process_time()
    return mine(), time.process_time() - start


def main() -> None:
    logs = {name: read_public(name).variants for name in NAMES}
    ours(logs["rtfmp"], 100)  # loads the kernels and pm4py
    usual = {name: timed(partial(ours, log, 0))[1] for name, log in logs.items()}
    header("Must fit", "Precision", "Inductive Miner's", "Less precise on", "CPU time over refinement's", "At most")
    for percent in PERCENTS:
        precisions, ratios = {}, []
        for name, log in logs.items():
            tree, seconds = timed(partial(ours, log, percent))
            precisions[name] = align(log, tree).precision, align(log, theirs(log, percent)).precision
            ratios.append(seconds / usual[name])
        means = (f"{fmean(column):.3f}" for column in zip(*precisions.values(), strict=True))
        behind = [f"{name} ({own:.3f}, {other:.3f})" for name, (own, other) in precisions.items() if own < other]
        row(percent, *means, ", ".join(behind) or "None", ratio(geometric_mean(ratios)), ratio(max(ratios)))
    gaps = {}
    for name, log in logs.items():
        rest, held_out = next(folds(log))
        gaps[name] = align(held_out, theirs(rest, 100)).fitness - align(held_out, ours(rest, 100)).fitness
    worst = max(gaps, key=gaps.__getitem__)
    print(f"\nAt 100, fitness on a held-out third is at most {gaps[worst]:.4f} below the Inductive Miner's ({worst}).")


if __name__ == "__main__":
    main()

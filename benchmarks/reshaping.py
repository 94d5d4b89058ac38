"""The best reshaping of each public log, and the CPU time of finding it against that of one refinement."""

import time
from collections.abc import Sequence

from benchmarks.measuring import header, ratio, row
from benchmarks.public_logs import read_public
from pim.base.wording import named, score, share
from pim.compiling import warm_up
from pim.evaluation.reshaping import Outcome, best_reshapings
from pim.log.reshaping import Reshaping
from pim.log.variants import Variants
from pim.refinement import search_family


def figures(outcome: Outcome) -> str:
    return f"{score(outcome.accuracy.f_score)}, {share(outcome.fitting_share)}, {outcome.tree.size}"


def reshaping_row(name: str, variants: Variants) -> None:
    began = time.process_time()
    tree = search_family(variants).at()
    refined = time.process_time()
    found = best_reshapings(variants, lambda log, _: tree if log is variants else search_family(log).at())
    cost = ratio((time.process_time() - refined) / (refined - began))
    best = found[0] if found else None
    changes = [f"{verb} {named(names)}" for verb, names in best.reshaping._asdict().items() if names] if best else []
    before = figures(Outcome.of(Reshaping(), variants, variants, tree))
    row(f"`{name}`", "; ".join(changes) or "none", before, figures(best) if best else "", cost)


def main(names: Sequence[str]) -> None:
    warm_up()
    header("Log", "Best reshaping", "F-score, fitting cases, size", "Afterwards", "CPU time against one refinement")
    for name in names:
        reshaping_row(name, read_public(name).variants)

"""Four miners on the public logs; cases that must fit; then logs of random trees.

The referee, an aligner that shares no code with the product, scores PIM's exported models.
"""

import multiprocessing
import sys
import tempfile
from collections.abc import Callable
from itertools import product
from pathlib import Path
from statistics import fmean

from benchmarks import must_fit, rediscovery
from benchmarks.measuring import header, row
from benchmarks.public_logs import NAMES, WITH_LIFECYCLE, log_file, read_public
from pim.conformance.result import align
from pim.conformance.statements import orders_shown
from pim.conformance.statements.evidence import common_activities, common_variants
from pim.discovery.miner import discover
from pim.discovery.sublog import most_frequent
from pim.evaluation.comparison import Comparison, Miner
from pim.evaluation.generalization import generalization
from pim.evaluation.measures import alignments
from pim.export.ptml import to_ptml
from pim.log.variants import Variants
from pim.model.tree import ProcessTree
from pim.refinement import search, search_family
from tests import referee

Scores = dict[str, float]

OURS: dict[str, Callable[[Variants], ProcessTree]] = {
    "Plain PIM": lambda variants: discover(variants).tree,
    "Refined": lambda variants: search_family(variants).at(),
}
SEEDS = {"Plain PIM": [0], "Refined": [5000, 4000, 3000, 2000, 1000, search.FIRST_SEED]}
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


def refereed(miner: str, name: str) -> Scores:
    """Return the mean scores over the seeds. Held-out fitness is for the last seed, which is the one in use."""
    variants, traces = read_public(name).variants, referee.read_variants(log_file(name), name in WITH_LIFECYCLE)
    runs = []
    for seed in SEEDS[miner]:
        search.FIRST_SEED = seed
        tree = OURS[miner](variants)
        with tempfile.TemporaryDirectory() as folder:
            (file := Path(folder, "model.ptml")).write_bytes(to_ptml(tree))
            scores = referee.score_file(traces, file)
        if scores["cost"] != (cost := align(variants, tree).cost):
            raise AssertionError(f"On {name} the cost is {cost}, and the referee's {scores['cost']}.")
        runs.append(scores | {"size": tree.size, "cfc": tree.cfc})
    means = {key: fmean(run[key] for run in runs) for key in MEASURES if key in runs[0]}
    means["event_coverage"] = min(run["event_coverage"] for run in runs)
    return means | {"held_out": generalization(variants, OURS[miner])}


def compared(miner: str, name: str) -> Scores | None:
    """As on the Compare page, since the referee cannot play out most unsound models. None where it has no score."""
    variants = read_public(name).variants
    (found,) = Comparison(variants, [Miner.default(RIVALS[miner])]).run()
    for note in filter(None, [found.error, *found.notes]):
        print(f"{miner} on {name}: {note}", file=sys.stderr)
    if found.model is None or found.accuracy is None:
        return None
    aligned = alignments(variants, found.model, repair=True)
    scores = found.to_dict() | {
        "false_statements": len(found.false_statements),
        "orders_shown": orders_shown(variants, aligned.behaviour),
        "common_variants_unfit": sum(int(aligned.costs[each] > 0) for each in common_variants(variants)),
        "common_activities_missing": len(set(common_activities(variants)) - found.model.activities),
    }
    return scores | ({} if found.generalization is None else {"held_out": found.generalization})


def summary(results: dict[str, list[Scores | None]]) -> None:
    scored = [[scores for scores in column if scores] for column in results.values()]
    header("Mean, unless it says otherwise", *results)
    row("Logs scored", *map(len, scored))
    for key, (title, sum_up, style) in MEASURES.items():
        columns = ([each[key] for each in logs if key in each] for logs in scored)
        row(title, *(f"{sum_up(values):{style}}" if values else "" for values in columns))


def by_log(results: dict[str, list[Scores | None]]) -> None:
    header("F, size, false statements", *results)
    for name, *line in zip(NAMES, *results.values(), strict=True):
        cells = ("{f_score:.3f}, {size:.0f}, {false_statements:.0f}".format(**each) if each else "" for each in line)
        row(name, *cells)


def projections() -> None:
    """Compare the models of the one search with those of a search on only the top k activities."""
    scores: dict[int, list[list[float]]] = {top_k: [] for top_k in (8, 15, 20)}
    for name in NAMES:
        family = search_family(variants := read_public(name).variants)
        for top_k in (each for each in scores if each < len(variants.activities)):
            trees = family.at(top_k=top_k), search_family(variants.project(most_frequent(variants, top_k))).at()
            scores[top_k].append([align(variants, tree).f_score for tree in trees])
    header("Mean F at top k", *map(str, scores))
    for column, title in enumerate(("The one search, projected", "A search on the log with only those activities")):
        row(title, *(f"{fmean(pair[column] for pair in pairs):.3f}" for pairs in scores.values()))


def main() -> None:
    for name in NAMES:
        log_file(name)
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        results = {
            miner: pool.starmap(refereed if miner in OURS else compared, product([miner], NAMES), 1)
            for miner in (*OURS, *RIVALS)
        }
    summary(results)
    by_log(results)
    projections()
    must_fit.main()
    rediscovery.main()


if __name__ == "__main__":
    main()

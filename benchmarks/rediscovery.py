"""On simulated logs: how often a random tree comes back, and how often the fast search finds the best cut."""

import random

from benchmarks.measuring import header, row
from pim.discovery.cuts import find_cuts
from pim.discovery.filtering import filter_relations
from pim.discovery.miner import discover
from pim.discovery.relations import count_relations
from pim.discovery.sublog import Sublog
from pim.model.tree import Operator
from pim.refinement import refine
from tests.conformance.oracle import Language
from tests.examples import log_of, noisy_log, random_run, random_tree

TREES, CASES, CUTS = 50, 1000, 1000


def rediscovered(loops: bool) -> None:
    rng, plain, refined = random.Random(0), 0, 0
    operators = [operator for operator in Operator if loops or operator is not Operator.LOOP]
    for _ in range(TREES):
        tree = random_tree(rng, rng.sample("abcdefgh", 8), operators, silent=0)
        while loops and all(node.operator is not Operator.LOOP for node in tree.walk()):
            tree = random_tree(rng, rng.sample("abcdefgh", 8), operators, silent=0)
        variants, language = log_of([random_run(rng, tree) for _ in range(CASES)]).variants, Language(tree)
        plain += language.equals(Language(discover(variants).tree))
        refined += language.equals(Language(refine(variants).tree))
    row(f"{TREES} trees {'with' if loops else 'without'} loops", plain, refined)


def best_cuts() -> None:
    found = 0
    for seed in range(CUTS):
        log = Sublog.of(noisy_log(random.Random(seed), activities=14).variants)
        relations = filter_relations(count_relations(log), 99.5)
        best, fast = (find_cuts(relations, log.cases, exhaustive_up_to=limit)[0].score for limit in (14, 0))
        found += fast > best - 1e-9
    print(f"\nThe fast search finds the best cut in {found} of {CUTS} noisy logs with 14 activities.")


def main() -> None:
    header("Same language from a noise-free log", "PIM", "Refined")
    rediscovered(loops=False)
    rediscovered(loops=True)
    best_cuts()


if __name__ == "__main__":
    main()

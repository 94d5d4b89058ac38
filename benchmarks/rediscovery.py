"""On simulated logs: how often a random tree comes back, and how often the fast search finds the best cut."""

import random

from pm4py.objects.process_tree.semantics import generate_log

from benchmarks.measuring import header, row
from pim.discovery.cuts import find_cuts
from pim.discovery.filtering import filter_relations
from pim.discovery.miner import discover
from pim.discovery.relations import count_relations
from pim.discovery.sublog import Sublog
from pim.model.pm4py_trees import to_pm4py
from pim.model.tree import Operator, ProcessTree
from pim.refinement import search_family
from pim.refinement.inductive_miner import INDUCTIVE_EVENTS, inductive_tree
from tests.conformance.oracle import Language
from tests.examples import log_of, noisy_log, random_run, random_tree

TREES, LOPSIDED_TREES, CASES, CUTS = 50, 40, 1000, 1000


def rediscovered(loops: bool) -> None:
    rng, plain, refined = random.Random(0), 0, 0
    for _ in range(TREES):
        tree = _random_tree(rng, loops)
        variants, language = log_of([random_run(rng, tree) for _ in range(CASES)]).variants, Language(tree)
        plain += language.equals(Language(discover(variants).tree))
        refined += language.equals(Language(search_family(variants).at()))
    row(f"{TREES} trees {'with' if loops else 'without'} loops", plain, refined)


def rediscovered_from_lopsided_logs() -> None:
    """pm4py's simulation mostly lets the shallower of two parallel branches go first. It can hide a tree altogether."""
    rng, found, plain, refined = random.Random(0), 0, 0, 0
    random.seed(0)  # for pm4py
    while found < LOPSIDED_TREES:
        tree = _random_tree(rng, loops=True)
        cases = generate_log(to_pm4py(tree), no_traces=CASES)
        variants = log_of([tuple(event["concept:name"] for event in case) for case in cases]).variants
        if len(variants.events) <= INDUCTIVE_EVENTS and (language := Language(tree)).equals(
            Language(inductive_tree(variants))
        ):
            found += 1
            plain += language.equals(Language(discover(variants).tree))
            refined += language.equals(Language(search_family(variants).at()))
    row(f"{found} trees with loops that the Inductive Miner gets from pm4py's logs", plain, refined)


def _random_tree(rng: random.Random, loops: bool) -> ProcessTree:
    operators = [operator for operator in Operator if loops or operator is not Operator.LOOP]
    while True:
        tree = random_tree(rng, rng.sample("abcdefgh", 8), operators, silent=0)
        if not loops or any(node.operator is Operator.LOOP for node in tree.walk()):
            return tree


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
    rediscovered_from_lopsided_logs()
    best_cuts()


if __name__ == "__main__":
    main()

"""Two calls that between them reach every kernel behind a model. A child that compiles them needs few imports."""

import numpy as np

from pim.discovery.cuts import Cut, find_cuts
from pim.discovery.exact_loops import ways_back
from pim.discovery.miner import discover
from pim.discovery.optional_runs import keep_optional_runs
from pim.discovery.relations import Relations, count_relations
from pim.discovery.splitting import split_log
from pim.discovery.sublog import Sublog
from pim.log.variants import Variants
from pim.model.graph import tree_graph
from pim.model.tree import Operator


def search_a_cut() -> None:
    edges, nodes = np.ones((2, 2), np.int64), np.ones(2, np.int64)
    find_cuts(Relations(edges, edges, nodes, nodes, nodes), cases=1)


def mine_without_search() -> None:
    clean = Variants(("a", "b", "c"), np.array([0, 1, 0, 2], np.int32), np.array([0, 2, 4]), np.array([1, 1]))
    tree_graph(discover(clean).tree)
    log, counts, first = Sublog.of(clean), count_relations(clean), np.array([True, False, False])
    ways_back(counts)
    split_log(log, Operator.SEQUENCE, first)
    keep_optional_runs([Cut(Operator.SEQUENCE, first, 1.0)], counts, log.cases)

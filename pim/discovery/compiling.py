"""Two calls that between them reach every kernel behind a model. A child that compiles them needs few imports."""

import numpy as np

from pim.discovery.cut_search import search_cuts
from pim.discovery.cuts import OPERATORS, Cut
from pim.discovery.exact_loops import ways_back
from pim.discovery.miner import discover
from pim.discovery.optional_runs import keep_optional_runs
from pim.discovery.relations import count_relations
from pim.discovery.scores import PairScores, pair_scores
from pim.discovery.splitting import split_log
from pim.discovery.sublog import Sublog
from pim.log.variants import Variants
from pim.model.graph import tree_graph
from pim.model.tree import Operator


def search_a_cut() -> None:
    """The slowest kernel to compile, and nothing else."""
    scores, counts = PairScores(*np.zeros((len(PairScores._fields), 2, 2))), np.ones(2, np.int64)
    search_cuts(scores, counts, counts, 1.0, True, 1.0, True, np.empty((len(OPERATORS), 2), np.bool_))


def mine_without_search() -> None:
    clean = Variants(("a", "b", "c"), np.array([0, 1, 0, 2], np.int32), np.array([0, 2, 4]), np.array([1, 1]))
    tree_graph(discover(clean).tree)
    log, counts, first = Sublog.of(clean), count_relations(clean), np.array([True, False, False])
    pair_scores(counts)
    ways_back(counts)
    split_log(log, Operator.SEQUENCE, first)
    keep_optional_runs([Cut(Operator.SEQUENCE, first, 1.0)], counts, log.cases)

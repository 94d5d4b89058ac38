"""The plan of the search: grow trees, let the best two borrow from the others, and tighten the rules at the end.

Edits alone seldom mend a mined tree whose first cut is wrong. A tree that grows, from the most common activity to the
rarest, is true all along. Two runs always go side by side, whatever the number of cores, so the result is the same.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from pim.base.progress import Progress
from pim.log.variants import Variants
from pim.model.tokens import encode
from pim.model.tree import ProcessTree
from pim.refinement.annealing import Run, anneal
from pim.refinement.problem import Problem, problem_of
from pim.refinement.repair import make_true
from pim.refinement.sampling import sample

STEPS, STEPS_PER_ACTIVITY = 28_000_000, 400_000  # for each of the two threads
QUICK, THOROUGH, BORROWING = 0.1, 0.4, 0.5  # shares of the steps
STAGES, STAGE_EVENTS = 20, 60_000
STRICTNESS = (1, 1, 1, 1, 1, 1, 1, 1, 2, 4, 16, 16)  # of each round of borrowing
GROWING_STRICTNESS = (1, 0.3)  # each suits some logs better
HEAT = 0.001  # in the first round; it falls to 0
NOTHING = np.empty(0, np.int32)


class Found(NamedTuple):
    tokens: np.ndarray
    value: float


class _Stage(NamedTuple):
    codes: np.ndarray  # of the activities so far, in rising order
    newcomers: np.ndarray  # as indices into `codes`
    problem: Problem  # of the log with only those activities


class Search:
    def __init__(self, variants: Variants, percentile: float, progress: Progress) -> None:
        self.problem = problem_of(variants, percentile)
        self._activities, self._progress = variants.activities, progress
        self._steps = min(STEPS, STEPS_PER_ACTIVITY * len(variants.activities))
        self._seeds, self._done = count(), 0.0
        self._stages = _stages(variants, percentile, progress)

    def best(self, mined: list[ProcessTree], on_draft: Callable[[np.ndarray], None]) -> np.ndarray:
        """A tree with no false statement and every common activity. Of equally good ones, the first mined wins."""
        with ThreadPoolExecutor(1) as self._helper:
            donors = [self.judge(encode(tree, self._activities)) for tree in mined]
            quick = self._grow(QUICK)
            if (draft := _ranked(quick)[0]).value > donors[0].value:
                on_draft(draft.tokens)
            donors = _ranked([*donors, *quick, *self._grow(THOROUGH)])
            pair, rules = donors[:2], self.problem.rules
            for number, strictness in enumerate(STRICTNESS):
                trees = [found.tokens for found in pair]
                if number == len(STRICTNESS) - 1:
                    trees = [make_true(tokens, rules.contradicted, rules.common) for tokens in trees]
                lenders = [donors[(number + side) % len(donors)] for side in (1, 0)] if number % 3 < 2 else pair[::-1]
                heat = HEAT * (1 - number / len(STRICTNESS)) ** 2
                runs = [self._run(BORROWING / len(STRICTNESS), heat, strictness, donor=each.tokens) for each in lenders]
                pair = _ranked(self._anneal_both(self.problem, trees, runs))
        return make_true(pair[0].tokens, rules.contradicted, rules.common)

    def judge(self, tokens: np.ndarray) -> Found:
        return Found(*anneal(self.problem, tokens, self._run(0)))

    def _grow(self, share: float) -> list[Found]:
        """Two trees. Later stages have more places to try, and get more of the steps."""
        weights = np.array([len(stage.codes) + len(self._activities) / 3 for stage in self._stages])
        trees = [self._stages[0].codes[:1]] * 2
        for stage, weight in zip(self._stages, weights / weights.sum(), strict=True):
            runs = [self._run(share * weight, 0, strictness, stage.newcomers) for strictness in GROWING_STRICTNESS]
            grown = self._anneal_both(stage.problem, [_recode(each, stage.codes.searchsorted) for each in trees], runs)
            trees = [_recode(found.tokens, stage.codes.take) for found in grown]
        return [self.judge(tokens) for tokens in trees]

    def _run(
        self,
        share: float,
        heat: float = 0,
        strictness: float = 1,
        newcomers: np.ndarray = NOTHING,
        donor: np.ndarray = NOTHING,
    ) -> Run:
        return Run(int(share * self._steps), next(self._seeds), float(heat), float(strictness), newcomers, donor)

    def _anneal_both(self, problem: Problem, trees: list[np.ndarray], runs: list[Run]) -> list[Found]:
        self._progress(self._done)
        self._done += runs[0].steps / self._steps
        second = self._helper.submit(anneal, problem, trees[1], runs[1])
        return [Found(*anneal(problem, trees[0], runs[0])), Found(*second.result())]


def _stages(variants: Variants, percentile: float, progress: Progress) -> list[_Stage]:
    """Each brings in the next few activities, by the number of cases that have them."""
    log, stages = sample(variants, STAGE_EVENTS), []
    code = {name: index for index, name in enumerate(variants.activities)}
    ranked = np.argsort(-log.case_frequencies, kind="stable")[: np.count_nonzero(log.case_frequencies)]
    stops = np.unique(np.linspace(0, len(ranked), STAGES + 1).round().astype(int))
    for stop, start in pairwise(stops[::-1].tolist()):  # from the last, as each log is cut from the one before
        progress(0)
        log = log.project(np.isin([code[name] for name in log.activities], ranked[:stop]))
        codes, problem = np.sort(ranked[:stop]).astype(np.int32), problem_of(log, percentile)
        problem = problem._replace(rules=problem.rules._replace(least_coverage=0.0))  # the newcomers may be rare
        stages.append(_Stage(codes, codes.searchsorted(ranked[start:stop]).astype(np.int32), problem))
    return stages[::-1]


def _ranked(trees: list[Found]) -> list[Found]:
    return sorted(trees, key=lambda found: -found.value)


def _recode(tokens: np.ndarray, new_codes: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    recoded = tokens.copy()
    recoded[tokens >= 0] = new_codes(tokens[tokens >= 0])
    return recoded

"""The plan of the search: grow two trees, edit the best two further, and then enforce the rules.

Edits alone seldom mend a mined tree whose first cut is wrong. A tree that grows, from the most common activity to the
rarest, is true all along. Runs come in pairs, whatever the number of cores, so the result is the same everywhere.
"""

from collections.abc import Callable
from functools import partial
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from pim.base.progress import Progress
from pim.base.threads import in_parallel
from pim.log.variants import Variants
from pim.model.tokens import SILENT, decode, encode
from pim.model.tree import ProcessTree
from pim.refinement.annealing import Run, anneal
from pim.refinement.must_fit import admit, coded_as, joined, misfits
from pim.refinement.objective import traces_of
from pim.refinement.problem import FINE_SAMPLES, Goal, Problem, problem_of
from pim.refinement.repair import make_true
from pim.refinement.sampling import sample

STEPS, STEPS_PER_ACTIVITY, STEPS_PER_PAIR = 22_000_000, 270_000, 19_000  # each side of the pair gets the least of these
GROWING, ANNEALING, POLISHING, ENFORCING = 0.38, 0.35, 0.22, 0.05  # shares of the steps
STAGES, STAGE_EVENTS = 20, 60_000
ANNEALING_ROUNDS, HEAT = 8, 0.0007  # the heat falls from this to 0
GROWING_STRICTNESS, POLISHING_STRICTNESS, FINAL_STRICTNESS = 0.4, (2, 4), 16  # see `breach_price`
ATTEMPTS, FURTHER_CHECKED = 3, 50
FIRST_SEED = 0
NOBODY = np.empty(0, np.int32)


class Found(NamedTuple):
    tokens: np.ndarray
    value: float


class _Stage(NamedTuple):
    """One stage in the growth of a tree."""

    codes: np.ndarray  # of the activities so far, in rising order
    newcomers: np.ndarray  # as indices into `codes`
    problem: Problem  # of the log with only those activities
    required: Variants  # likewise


class Search:
    """One search. Every tree that it keeps fits the goal's required traces."""

    def __init__(self, variants: Variants, goal: Goal, progress: Progress) -> None:
        self._variants, self._goal, self._progress = variants, goal, progress
        self._fine = problem_of(variants, goal, FINE_SAMPLES)
        self._required = coded_as(goal.required, variants.activities)
        activities = len(variants.activities)
        self._steps = min(STEPS, STEPS_PER_ACTIVITY * activities, STEPS_PER_PAIR * activities**2)
        self._seeds, self._done = count(FIRST_SEED), 0.0
        self._judged: dict[tuple[bytes, float], Found] = {}

    def best(self, starts: list[ProcessTree]) -> ProcessTree:
        """Return a tree with no false statement. Among equally good trees, the first of the `starts` wins."""
        given = [self._loosened(encode(tree, self._variants.activities)) for tree in starts if tree.activities]
        found = _ranked([self._judge(tokens) for tokens in (*given, *self._grown())])
        pair, quick = [each for each in found if each.value > -np.inf][:2], problem_of(self._variants, self._goal)
        for number in range(ANNEALING_ROUNDS):
            heat = HEAT * (1 - number / ANNEALING_ROUNDS) ** 2
            pair = self._edited(pair, quick, ANNEALING / ANNEALING_ROUNDS, heat=heat)
        # On a small sample few cases take each way, so skips and parallel blocks seem less precise than they are.
        for strictness in POLISHING_STRICTNESS:
            pair = self._edited(pair, self._fine, POLISHING / len(POLISHING_STRICTNESS), strictness)
        for _ in range(2):  # the second round tidies up after `make_true`
            pair = self._edited(pair, quick, ENFORCING / 2, FINAL_STRICTNESS)
            pair = [self._judge(self._true(each.tokens), FINAL_STRICTNESS) for each in pair]
        return decode(_ranked(pair)[0].tokens, self._variants.activities)

    def _judge(self, tokens: np.ndarray, strictness: float = 1) -> Found:
        """Find a tree's value on the finest sample. Most rounds bring back a tree that has been judged before."""
        key = tokens.tobytes(), strictness
        if key not in self._judged and len(misfits(tokens, self._required)):
            self._judged[key] = Found(tokens, -np.inf)
        elif key not in self._judged:
            self._judged[key] = Found(*anneal(self._fine, tokens, self._run(0, strictness)))
        return self._judged[key]

    def _edited(
        self, pair: list[Found], problem: Problem, share: float, strictness: float = 1, heat: float = 0
    ) -> list[Found]:
        """Anneal both trees. A run learns the oddities of its samples, so its result has to win on the finest too."""
        runs = [self._run(share, strictness, heat) for _ in pair]
        results = self._anneal_both(problem, self._required, [found.tokens for found in pair], runs)
        return [
            _ranked([self._judge(old.tokens, strictness), self._judge(new.tokens, strictness)])[0]
            for old, new in zip(pair, results, strict=True)
        ]

    def _true(self, tokens: np.ndarray) -> np.ndarray:
        return make_true(tokens, self._fine.rules.contradicted, self._fine.rules.common)

    def _loosened(self, tokens: np.ndarray) -> np.ndarray:
        """Often, a tree fits the required traces once it claims nothing that they refute."""
        return self._true(tokens) if len(misfits(tokens, self._required)) else tokens

    def _grown(self) -> list[np.ndarray]:
        """Grow two trees. Later stages have more places to try, and get more of the steps."""
        stages = _stages(self._variants, self._goal, self._progress)
        weights = np.array([len(stage.codes) + len(self._variants.activities) / 3 for stage in stages])
        first = stages[0].codes[:1]
        trees = [admit(np.array([SILENT]), first) if len(self._required) else first] * 2
        for stage, weight in zip(stages, weights / weights.sum(), strict=True):
            runs = [self._run(GROWING * weight, GROWING_STRICTNESS, 0, stage.newcomers) for _ in trees]
            trees = [admit(_recode(each, stage.codes.searchsorted), np.unique(stage.required.events)) for each in trees]
            grown = self._anneal_both(stage.problem, stage.required, trees, runs)
            trees = [_recode(found.tokens, stage.codes.take) for found in grown]
        return [admit(tokens, np.unique(self._required.events)) for tokens in trees]

    def _run(self, share: float, strictness: float, heat: float = 0, newcomers: np.ndarray = NOBODY) -> Run:
        return Run(int(share * self._steps), next(self._seeds), float(heat), float(strictness), newcomers)

    def _anneal_both(
        self, problem: Problem, required: Variants, trees: list[np.ndarray], runs: list[Run]
    ) -> list[Found]:
        self._progress(self._done)
        self._done += runs[0].steps / self._steps
        return in_parallel(
            [partial(_anneal_fitting, problem, required, *each) for each in zip(trees, runs, strict=True)]
        )


def _anneal_fitting(problem: Problem, required: Variants, tokens: np.ndarray, run: Run) -> Found:
    """Edits are checked on some of the required traces. If the result fails others, they join those for a new run."""
    for _ in range(ATTEMPTS):
        found = Found(*anneal(problem, tokens, run))
        if not len(failed := misfits(found.tokens, required)):
            return found
        further = traces_of(required.take(failed[:FURTHER_CHECKED]))
        problem = problem._replace(required=joined(further, problem.required))
    return Found(*anneal(problem, tokens, run._replace(steps=0)))


def _stages(variants: Variants, goal: Goal, progress: Progress) -> list[_Stage]:
    """Each stage brings in the next few activities, by the number of their cases. Dispensable ones come last."""
    log, stages, required = sample(variants, STAGE_EVENTS), [], goal.required
    code = {name: index for index, name in enumerate(variants.activities)}
    ranked = np.lexsort((-log.case_frequencies, np.array([name in goal.dispensable for name in log.activities])))
    ranked = ranked[log.case_frequencies[ranked] > 0]
    stops = np.unique(np.linspace(0, len(ranked), STAGES + 1).round().astype(int))
    for stop, start in pairwise(stops[::-1].tolist()):  # from the last, as each log is cut from the one before
        progress(0)
        log = log.project(np.isin([code[name] for name in log.activities], ranked[:stop]))
        required = coded_as(required, log.activities)
        codes = np.sort(ranked[:stop]).astype(np.int32)
        newcomers = codes.searchsorted(ranked[start:stop]).astype(np.int32)
        stages.append(_Stage(codes, newcomers, problem_of(log, Goal(goal.dispensable, required=required)), required))
    return stages[::-1]


def _ranked(trees: list[Found]) -> list[Found]:
    return sorted(trees, key=lambda found: -found.value)


def _recode(tokens: np.ndarray, new_codes: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    recoded = tokens.copy()
    recoded[tokens >= 0] = new_codes(tokens[tokens >= 0])
    return recoded

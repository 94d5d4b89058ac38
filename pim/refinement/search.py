"""The plan of the search: grow trees, let the best two borrow from the others, polish them, and tighten the rules.

Edits alone seldom mend a mined tree whose first cut is wrong. A tree that grows, from the most common activity to the
rarest, is true all along. Runs come in pairs, whatever the number of cores, so the result is the same.
"""

from collections.abc import Callable
from functools import partial
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from pim.base.progress import Progress
from pim.base.threads import in_parallel
from pim.conformance.tree.net import compile_net
from pim.log.variants import Variants
from pim.model.tokens import SILENT, decode, encode
from pim.model.tree import ProcessTree
from pim.refinement.annealing import Run, anneal
from pim.refinement.must_fit import NO_TRACES, admit, coded_as, joined, misfits
from pim.refinement.objective import Replay, replay_on, traces_of
from pim.refinement.problem import FINE_SAMPLES, QUICK_SAMPLES, Problem, problem_of, resampled
from pim.refinement.repair import make_true
from pim.refinement.sampling import sample

STEPS, STEPS_PER_ACTIVITY = 22_000_000, 280_000  # for each run of a pair
GROWING, BORROWING, TIGHTENING = 0.5, 0.42, 0.08  # shares of the steps
POLISHING, MOST_POLISHING_STEPS = 0.5, 3_000_000  # on top of those
STAGES, STAGE_EVENTS = 20, 60_000
BORROWING_ROUNDS = 8
POLISHING_STRICTNESS, FINAL_STRICTNESS = (2, 4), 16
GROWING_STRICTNESS = (0.7, 0.25)  # each suits some logs better
ATTEMPTS, FURTHER_WITNESSES = 3, 50
HEAT = 0.001  # in the first round; it falls to 0
FIRST_SEED = 0
NOTHING = np.empty(0, np.int32)


class Found(NamedTuple):
    tokens: np.ndarray
    value: float


class _Stage(NamedTuple):
    codes: np.ndarray  # of the activities so far, in rising order
    newcomers: np.ndarray  # as indices into `codes`
    problem: Problem  # of the log with only those activities
    required: Variants  # likewise


class Goal(NamedTuple):
    """What a search aims at, besides a true, accurate and small tree."""

    dispensable: frozenset[str]  # activities that the tree need not have, however common they are
    least_coverage: float  # of the events
    required: Variants = NO_TRACES  # every tree that the search keeps fits these
    yardstick: ProcessTree | None = None  # a tree to be as precise as


class Search:
    """One search. The first of the `starts` is PIM's own tree, and the search aims to fit as many cases as that."""

    def __init__(self, variants: Variants, starts: list[ProcessTree], goal: Goal, progress: Progress) -> None:
        self._variants, self._starts, self._goal = variants, starts, goal
        self.problem = self._aimed(_problem(variants, goal), FINE_SAMPLES, 0)
        self.required = coded_as(goal.required, variants.activities)
        self._progress = progress
        self._steps = min(STEPS, STEPS_PER_ACTIVITY * len(variants.activities))
        self._polishing = min(POLISHING, MOST_POLISHING_STEPS / self._steps)
        self._seeds, self._done = count(FIRST_SEED), 0.0
        self._judged: dict[tuple[bytes, float], Found] = {}
        self._stages = _stages(variants, goal, progress)

    def best(self) -> ProcessTree:
        """Return a tree with no false statement. Of equally good ones, the first start wins."""
        mined = [encode(tree, self._variants.activities) for tree in dict.fromkeys(self._starts) if tree.activities]
        donors = _ranked([*(self.judge(self._loosened(tokens)) for tokens in mined), *self._grow(GROWING)])
        pair = [found for found in donors if found.value > -np.inf][:2]
        for number in range(BORROWING_ROUNDS):
            lenders = [donors[(number + side) % len(donors)] for side in (1, 0)] if number % 3 < 2 else pair[::-1]
            heat = HEAT * (1 - number / BORROWING_ROUNDS) ** 2
            runs = [self._run(BORROWING / BORROWING_ROUNDS, heat, donor=each.tokens) for each in lenders]
            pair = self._edited(pair, self._aimed(self.problem, QUICK_SAMPLES, number), runs)
        # On a small sample few cases take each way, so skips and parallel blocks seem less precise than they are.
        for strictness in POLISHING_STRICTNESS:
            runs = [self._run(self._polishing / len(POLISHING_STRICTNESS), 0, strictness) for _ in pair]
            pair = self._edited(pair, self.problem, runs)
        quick_problem = self._aimed(self.problem, QUICK_SAMPLES, BORROWING_ROUNDS)
        for _ in range(2):  # the second round tidies up after `make_true`
            runs = [self._run(TIGHTENING / 2, 0, FINAL_STRICTNESS, donor=each.tokens) for each in pair[::-1]]
            pair = [self.judge(self._true(each.tokens)) for each in self._edited(pair, quick_problem, runs)]
        return decode(pair[0].tokens, self._variants.activities)

    def judge(self, tokens: np.ndarray, strictness: float = 1) -> Found:
        """On the finest sample. Most rounds bring back a tree that has been judged."""
        if len(misfits(tokens, self.required)):
            return Found(tokens, -np.inf)
        run, key = self._run(0, 0, strictness), (tokens.tobytes(), strictness)
        if key not in self._judged:
            self._judged[key] = Found(*anneal(self.problem, tokens, run))
        return self._judged[key]

    def _aimed(self, problem: Problem, sizes: tuple[int, int], draw: int) -> Problem:
        """On new samples, with the figures to reach on them."""
        problem = resampled(problem, self._variants, sizes, draw)

        def replayed(tree: ProcessTree) -> Replay:
            return replay_on(compile_net(tree, self._variants.activities), problem.large)

        return problem._replace(
            least_fitting_share=replayed(self._starts[0]).fitting_share,
            least_precision=replayed(self._goal.yardstick).precision if self._goal.yardstick else 0.0,
        )

    def _edited(self, pair: list[Found], problem: Problem, runs: list[Run]) -> list[Found]:
        """A run learns the oddities of its samples, so its result has to win on the finest one as well."""
        results = self._anneal_both(problem, self.required, [found.tokens for found in pair], runs)
        return _ranked(
            [
                _ranked([self.judge(found.tokens, run.strictness) for found in (old, new)])[0]
                for old, new, run in zip(pair, results, runs, strict=True)
            ]
        )

    def _true(self, tokens: np.ndarray) -> np.ndarray:
        return make_true(tokens, self.problem.rules.contradicted, self.problem.rules.common)

    def _loosened(self, tokens: np.ndarray) -> np.ndarray:
        """Often, a tree fits the required traces once it claims nothing that they refute."""
        return self._true(tokens) if len(misfits(tokens, self.required)) else tokens

    def _grow(self, share: float) -> list[Found]:
        """Two trees. Later stages have more places to try, and get more of the steps."""
        weights = np.array([len(stage.codes) + len(self._variants.activities) / 3 for stage in self._stages])
        first = self._stages[0].codes[:1]
        trees = [admit(np.array([SILENT]), first) if len(self.required) else first] * 2
        for stage, weight in zip(self._stages, weights / weights.sum(), strict=True):
            runs = [self._run(share * weight, 0, strictness, stage.newcomers) for strictness in GROWING_STRICTNESS]
            trees = [admit(_recode(each, stage.codes.searchsorted), np.unique(stage.required.events)) for each in trees]
            grown = self._anneal_both(stage.problem, stage.required, trees, runs)
            trees = [_recode(found.tokens, stage.codes.take) for found in grown]
        return [self.judge(admit(tokens, np.unique(self.required.events))) for tokens in trees]

    def _run(
        self,
        share: float,
        heat: float = 0,
        strictness: float = 1,
        newcomers: np.ndarray = NOTHING,
        donor: np.ndarray = NOTHING,
    ) -> Run:
        return Run(int(share * self._steps), next(self._seeds), float(heat), float(strictness), newcomers, donor)

    def _anneal_both(
        self, problem: Problem, required: Variants, trees: list[np.ndarray], runs: list[Run]
    ) -> list[Found]:
        self._progress(self._done / (1 + self._polishing))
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
        further = traces_of(required.take(failed[:FURTHER_WITNESSES]))
        problem = problem._replace(witnesses=joined(further, problem.witnesses))
    return Found(*anneal(problem, tokens, run._replace(steps=0)))


def _problem(variants: Variants, goal: Goal) -> Problem:
    problem = problem_of(variants, 99.5, goal.required)
    needed = np.array(
        [name not in goal.dispensable or name in goal.required.activities for name in variants.activities]
    )
    rules = problem.rules
    return problem._replace(
        rules=rules._replace(
            common=rules.common & needed,
            firm_orders=rules.firm_orders & np.outer(needed, needed),
            least_coverage=goal.least_coverage,
        )
    )


def _stages(variants: Variants, goal: Goal, progress: Progress) -> list[_Stage]:
    """Each brings in the next few activities, by the number of cases that have them. Dispensable ones come last."""
    log, stages, required = sample(variants, STAGE_EVENTS), [], goal.required
    code = {name: index for index, name in enumerate(variants.activities)}
    ranked = np.lexsort((-log.case_frequencies, np.isin(log.activities, list(goal.dispensable))))
    ranked = ranked[log.case_frequencies[ranked] > 0]
    stops = np.unique(np.linspace(0, len(ranked), STAGES + 1).round().astype(int))
    for stop, start in pairwise(stops[::-1].tolist()):  # from the last, as each log is cut from the one before
        progress(0)
        log = log.project(np.isin([code[name] for name in log.activities], ranked[:stop]))
        required = coded_as(required, log.activities)
        codes = np.sort(ranked[:stop]).astype(np.int32)
        problem = _problem(log, goal._replace(least_coverage=0.0))  # the newcomers may be rare
        newcomers = codes.searchsorted(ranked[start:stop]).astype(np.int32)
        stages.append(_Stage(codes, newcomers, problem, required))
    return stages[::-1]


def _ranked(trees: list[Found]) -> list[Found]:
    return sorted(trees, key=lambda found: -found.value)


def _recode(tokens: np.ndarray, new_codes: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    recoded = tokens.copy()
    recoded[tokens >= 0] = new_codes(tokens[tokens >= 0])
    return recoded

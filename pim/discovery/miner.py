"""The recursion of the Probabilistic Inductive Miner."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Integral, Real

from pim.base.errors import InputError
from pim.base.progress import Progress
from pim.discovery.cuts import Cut, find_cuts
from pim.discovery.filtering import connected, filter_relations, restrict
from pim.discovery.optional_runs import keep_optional_runs
from pim.discovery.relations import Relations, count_relations
from pim.discovery.splitting import split_log
from pim.discovery.sublog import Sublog
from pim.log.variants import Variants
from pim.model.tree import TAU, Operator, ProcessTree, combine, leaf

DEFAULT_PERCENTILE = 99.5
RARE = 0.2  # events per trace


@dataclass(eq=False)
class Step:
    """One call of the recursion. With no `cuts` it is a base case: one activity or none."""

    given: Sublog
    log: Sublog  # what was cut: `given` without the activities that the filter disconnected
    skip: tuple[int, int] | None = None  # empty and all traces, if most were empty: the tree is then optional
    cuts: list[Cut] = field(default_factory=list)  # the best of each operator, winner first; over `log.activities`
    unused_choice: Cut | None = None  # a choice that scored best, but with a branch that no trace would take
    children: list["Step"] = field(default_factory=list)
    tree: ProcessTree = TAU

    def filtered(self, percentile: float) -> Relations:
        """The relations that the cuts were scored on."""
        filtered = filter_relations(count_relations(self.given), percentile)
        return restrict(filtered, connected(filtered))


@dataclass(frozen=True, eq=False)
class Discovery:
    variants: Variants
    percentile: float
    top_k: int | None
    tree: ProcessTree

    @cached_property
    def root(self) -> Step:
        """The recursion that gave the tree. It is mined again on request, as its sublogs are too large to keep."""
        return mine(Sublog.of(self.variants, self.top_k), self.percentile)


def discover(
    variants: Variants,
    percentile: float = DEFAULT_PERCENTILE,
    top_k: int | None = None,
    progress: Progress | None = None,
) -> Discovery:
    check_sliders(percentile, top_k)
    return Discovery(variants, percentile, top_k, mine(Sublog.of(variants, top_k), percentile, progress).tree)


def check_sliders(percentile: object, top_k: object) -> None:
    if not isinstance(percentile, Real) or not 0 <= float(percentile) <= 100:
        raise InputError(f"The percentile must be a number from 0 to 100, not {percentile!r}.")
    if top_k is not None and (not isinstance(top_k, Integral) or int(top_k) < 1):
        raise InputError(f"Top k must be a whole number of at least 1, not {top_k!r}.")


def mine(log: Sublog, percentile: float, progress: Progress | None = None) -> Step:
    steps = [Step(log, log)]
    for done, step in enumerate(steps):  # grows on the way: a log with many activities is deeper than Python's stack
        if progress:
            progress(min(1.0, done / (2 * len(log.activities) + 1)))
        _decide(step, percentile)
        steps += step.children
    for step in reversed(steps):
        if step.cuts:
            operator = step.cuts[0].operator
            taken = [child.tree for child in step.children if child.given.cases or operator is not Operator.CHOICE]
            step.tree = combine(operator, *taken)
        elif step.log.activities:
            step.tree = leaf(step.log.activities[0])
        if step.skip:
            step.tree = combine(Operator.CHOICE, step.tree, TAU)
    return steps[0]


def _decide(step: Step, percentile: float) -> None:
    if not _needs_cut(step):
        return
    filtered = filter_relations(count_relations(step.log), percentile)
    kept = connected(filtered)
    if not kept.all():
        step.log, filtered = step.log.project(kept), restrict(filtered, kept)
        if not _needs_cut(step):
            return
    step.cuts = find_cuts(filtered, step.log.cases)
    parts = _split(step, filtered)
    if _loses_frequent_branch(step.cuts[0], parts, filtered):
        step.unused_choice = step.cuts.pop(0)
        parts = _split(step, filtered)
    step.children = [Step(part, part) for part in parts]


def _split(step: Step, filtered: Relations) -> tuple[Sublog, Sublog]:
    if step.cuts[0].operator is Operator.SEQUENCE:
        step.cuts[0] = keep_optional_runs(step.cuts[0], step.cuts[1].score, filtered, step.log.cases + step.log.empty)
    return split_log(step.log, step.cuts[0])


def _loses_frequent_branch(cut: Cut, parts: tuple[Sublog, Sublog], relations: Relations) -> bool:
    """An activity that comes with all the others can still score .5 as a choice, if it is much rarer than they are.

    No trace then takes its branch. If it is rare, that is how it leaves the model; if not, the cut is wrong.
    """
    if cut.operator is not Operator.CHOICE or all(part.cases for part in parts):
        return False
    untaken = ~cut.left if parts[0].cases else cut.left
    return bool(relations.frequencies[untaken].sum() >= RARE * (parts[0].cases + parts[1].cases))


def _needs_cut(step: Step) -> bool:
    """The base cases. Empty traces wait until they are the majority, and only then make a skip."""
    log = step.log
    if log.empty > log.cases:
        step.skip = step.skip or (log.empty, log.empty + log.cases)
        step.log = replace(log, empty=0)
    return len(log.activities) > 1

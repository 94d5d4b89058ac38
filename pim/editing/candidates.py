"""The small edits that might let a model do what a trace does. Most keep every run that the model had."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from pim.conformance.result import Move, MoveKind
from pim.editing import edits
from pim.editing.edits import Edit, Place
from pim.editing.parts import Activities, around, way_to
from pim.model.tree import Operator, ProcessTree

NEAREST = 3  # of the parts around a task, those beside which something may be put
LONGEST_RUN = 4  # of outside activities that one edit brings in


class Trouble(NamedTuple):
    """The activities at which a trace and a model disagree."""

    skipped: Sequence[str]  # tasks that the trace lacks
    extra: Sequence[str]  # its events that the model does not allow there
    neighbours: Sequence[str]  # tasks that it does just before and after those


def trouble_in(moves: Sequence[Move]) -> Trouble:
    """Read the trouble off an alignment. Of a long run of skipped tasks, only the first and the last are kept."""
    skipped, neighbours = [], []
    for in_step, group in groupby(enumerate(moves), lambda each: each[1].kind is MoveKind.IN_STEP):
        if not in_step:
            places = [place for place, _ in group]
            lacking = [moves[place].activity for place in places if moves[place].kind is MoveKind.MODEL]
            skipped += lacking[:1] + lacking[-1:]
            neighbours += [
                moves[place].activity for place in (places[0] - 1, places[-1] + 1) if 0 <= place < len(moves)
            ]
    extra = [move.activity for move in moves if move.kind is MoveKind.LOG]
    return Trouble(list(dict.fromkeys(skipped)), extra, list(dict.fromkeys(neighbours)))


def candidates(tree: ProcessTree, trouble: Trouble) -> Iterator[Edit]:
    ends = tree.activities & {*trouble.skipped, *trouble.extra, *trouble.neighbours}
    strays = [name for name in dict.fromkeys(trouble.extra) if name in tree.activities]

    def parts(names: Sequence[str], most: int | None = None) -> list[Activities]:
        found = (each for name in names for each in around(tree, frozenset([name]), ends)[:most])
        return list(dict.fromkeys(found))

    yield from (edits.make_optional(tree, each) for each in parts(trouble.skipped))
    yield from (edits.make_repeatable(tree, each) for each in parts(strays))
    yield from (edits.make_optional(tree, each) for name in strays for each in _companions(tree, name))
    near = parts(trouble.neighbours or trouble.skipped, NEAREST)
    for name in strays:
        yield from _elsewhere(tree, frozenset([name]), parts([name]), near)
    for run, repeatable in _outside_runs(tree, trouble.extra):
        for target in near:
            for place in (Place.AFTER, Place.BEFORE, Place.PARALLEL):
                yield from (edits.bring_in(tree, run, place, target, repeatable, within) for within in (False, True))
        yield from (edits.bring_in(tree, run, Place.ALTERNATIVE, each, repeatable) for each in parts(trouble.skipped))
        yield from (edits.bring_in(tree, run, Place.WAY_BACK, each, repeatable) for each in parts(strays))


def _companions(tree: ProcessTree, task: str) -> Iterator[Activities]:
    """Yield what comes before a task in each sequence, and what comes after. Their absence can misplace the task."""
    for node in way_to(tree, {task})[1:]:
        if node.operator is Operator.SEQUENCE:
            steps = [child.activities for child in node.children]
            own = next(place for place, names in enumerate(steps) if task in names)
            yield from (frozenset().union(*side) for side in (steps[:own], steps[own + 1 :]) if side)


def _elsewhere(tree: ProcessTree, task: Activities, outer: list[Activities], near: list[Activities]) -> Iterator[Edit]:
    """Yield edits that move or free a task, alone or with its block, which the trace does at another time."""
    for freed in outer[:NEAREST]:
        for each in (each for each in outer if freed < each):
            yield from (edits.free(tree, each, freed, repeatable) for repeatable in (False, True))
    for target in (each for each in near if each != task):
        for place in (Place.AFTER, Place.BEFORE):
            yield from (edits.move(tree, task, place, target, optional) for optional in (False, True))


def _outside_runs(tree: ProcessTree, extra: Sequence[str]) -> Iterator[tuple[tuple[str, ...], bool]]:
    """Yield each outside activity, and then all of them in a row, each time with whether it has to repeat."""
    outside = [name for name in extra if name not in tree.activities]
    distinct = tuple(dict.fromkeys(outside))
    if len(distinct) <= LONGEST_RUN:
        yield from (((name,), outside.count(name) > 1) for name in distinct)
        if len(distinct) > 1:
            yield distinct, len(outside) > len(distinct)

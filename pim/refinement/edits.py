"""Random edits of a tree. Some close a gap in an alignment, for fitness; the others aim at precision and size."""

import numpy as np

from pim.discovery.miner import mine
from pim.discovery.relations import count_relations
from pim.discovery.sublog import Sublog
from pim.log.variants import Variants
from pim.model.tree import TAU, Operator, ProcessTree, combine, leaf
from pim.refinement.dice import Dice
from pim.refinement.gaps import Gap, Gaps
from pim.refinement.spans import Span, node_at, optional, part_at, path_to, replace, required, span_of

SEQUENCE, CHOICE, PARALLEL, LOOP = Operator.SEQUENCE, Operator.CHOICE, Operator.PARALLEL, Operator.LOOP
PERCENTILES = (100, 99.5, 98, 95, 90, 80)
MINE_AGAIN_UP_TO = 16  # activities


class Editor:
    """An edit gives a tree with only allowed activities, each at most once: the same tree if it does not apply."""

    def __init__(self, variants: Variants, allowed: tuple[str, ...], dice: Dice) -> None:
        self._dice, self._allowed = dice, allowed
        self._log = Sublog.of(variants).only(allowed)
        self._code = {activity: code for code, activity in enumerate(self._log.activities)}
        self._direct = count_relations(self._log).direct * (1 - np.eye(len(self._code), dtype=np.int64))

    def edit(self, tree: ProcessTree, gaps: Gaps) -> ProcessTree:
        if not tree.activities:
            return leaf(self._dice.choice(self._allowed))
        if self._dice.coin() and (gap := gaps.draw()):
            guided = [self._adopt, self._skip, self._drop_skipped, self._reorder, self._repeat]
            return self._dice.choices(guided, [5, 3, 1.5, 1.2, 1])[0](tree, gap)
        reshaping = [self._absorb, self._simplify, self._move_any, self._regroup_any, self._toggle_skip]
        return self._dice.choices([*reshaping, self._drop, self._mine_again], [3.5, 2.5, 2, 1.5, 1, 0.5, 0.3])[0](tree)

    def _skip(self, tree: ProcessTree, gap: Gap) -> ProcessTree:
        if not gap.skipped:
            return tree
        span = self._dice.widen(tree, span_of(tree, self._dice.stretch(gap.skipped)), 0.3)
        return replace(tree, span, optional(self._dice.maybe(required, part_at(tree, span))))

    def _repeat(self, tree: ProcessTree, gap: Gap) -> ProcessTree:
        again = [activity for activity in self._dice.stretch(gap.inserted) if activity in tree.activities]
        if not again:
            return tree
        if gap.before and self._dice.coin():
            again.append(gap.before)
        span = self._dice.widen(tree, span_of(tree, again), 0.3)
        part = part_at(tree, span)
        if part.operator is LOOP:
            return replace(tree, span, combine(LOOP, part.children[0], optional(part.children[1])))
        return replace(tree, span, combine(LOOP, self._dice.maybe(required, part, 0.2), TAU))

    def _adopt(self, tree: ProcessTree, gap: Gap) -> ProcessTree:
        """Bring the inserted activities, from elsewhere in the model or from outside it, to where the case has them."""
        names = [name for name in dict.fromkeys(self._dice.stretch(gap.inserted)) if name in self._code]
        if not names:
            return tree
        if self._dice.coin() and tree.activities.issuperset(names):
            rest, part = self._cut(tree, self._dice.widen(tree, span_of(tree, names), 0.4))
        else:
            rest, part = tree, combine(SEQUENCE, *map(leaf, names))
            for name in sorted(tree.activities.intersection(names)):
                rest = replace(rest, Span(path_to(rest, name)), None)
        rivals = rest.activities.intersection(gap.skipped)
        if rivals and self._dice.coin():
            span = self._dice.widen(rest, span_of(rest, rivals), 0.2)
            return replace(rest, span, combine(CHOICE, part_at(rest, span), required(part)))
        follows = self._dice.coin()
        return self._paste(rest, part, gap.before if follows else gap.after, follows)

    def _reorder(self, tree: ProcessTree, gap: Gap) -> ProcessTree:
        """Change the operator between the two ends of a yellow path."""
        hops = [gap.before, *gap.inserted, gap.after]
        at = self._dice.randrange(len(hops) - 1)
        ends = {name for name in hops[at : at + 2] if name and name in tree.activities}
        return self._regroup(tree, self._dice.widen(tree, span_of(tree, ends), 0.2)) if len(ends) == 2 else tree

    def _drop_skipped(self, tree: ProcessTree, gap: Gap) -> ProcessTree:
        if not gap.skipped:
            return tree
        span = span_of(tree, self._dice.stretch(gap.skipped))
        return replace(tree, span, None) if self._dice.random() < 0.2 else self._move(tree, span)

    def _drop(self, tree: ProcessTree) -> ProcessTree:
        return replace(tree, self._dice.any_span(tree, 0.3), None)

    def _simplify(self, tree: ProcessTree) -> ProcessTree:
        """Take out a skip or a way back, or put a block's children in sequence."""
        path = self._dice.any_gateway(tree)
        node = node_at(tree, path)
        if node.operator is CHOICE and self._dice.random() < 0.8:
            last = len(node.children) - 1
            return replace(tree, Span((*path, last if self._dice.coin() else self._dice.randint(0, last))), None)
        if node.operator is LOOP and self._dice.coin():
            return replace(tree, Span(path), node.children[0])
        return self._regroup(tree, Span(path))

    def _absorb(self, tree: ProcessTree) -> ProcessTree:
        """Move steps of a sequence into a branch of the block beside them, or out of one."""
        path = self._dice.any_gateway(tree)
        block = node_at(tree, path)
        if not block.children:
            return tree
        index, ahead = self._dice.randrange(len(block.children)), self._dice.coin()
        branch = block.children[index]
        around = node_at(tree, path[:-1]).children if path and node_at(tree, path[:-1]).operator is SEQUENCE else ()
        beside = (around[path[-1] + 1 :] if ahead else around[: path[-1]]) if around else ()
        if beside and self._dice.random() < 0.6:
            count = self._dice.length(len(beside))
            steps = self._dice.maybe(required, combine(SEQUENCE, *(beside[:count] if ahead else beside[-count:])))
            grown = replace(block, Span((index,)), _in_order(branch, steps, ahead))
            run = range(path[-1], path[-1] + count + 1) if ahead else range(path[-1] - count, path[-1] + 1)
            return replace(tree, Span(path[:-1], run), self._dice.maybe(optional, grown, 0.15))
        inside = branch.children if branch.operator is SEQUENCE else (branch,)
        count = self._dice.length(len(inside))
        out, stay = (inside[-count:], inside[:-count]) if ahead else (inside[:count], inside[count:])
        shrunk = replace(block, Span((index,)), combine(SEQUENCE, *stay) if stay or self._dice.coin() else None)
        return replace(
            tree, Span(path), _in_order(shrunk, self._dice.maybe(optional, combine(SEQUENCE, *out), 0.3), ahead)
        )

    def _regroup_any(self, tree: ProcessTree) -> ProcessTree:
        return self._regroup(tree, self._dice.widen(tree, self._dice.any_span(tree, 0.5), 0.5, at_least=1))

    def _toggle_skip(self, tree: ProcessTree) -> ProcessTree:
        span = self._dice.widen(tree, Span(self._dice.any_gateway(tree)), 0.6)
        return replace(tree, span, self._dice.maybe(optional, required(part_at(tree, span)), 0.7))

    def _move_any(self, tree: ProcessTree) -> ProcessTree:
        return self._move(tree, self._dice.any_span(tree, 0.4))

    def _mine_again(self, tree: ProcessTree) -> ProcessTree:
        """PIM on the events of a part alone, which the cuts above it no longer distort."""
        span = self._dice.widen(tree, self._dice.any_span(tree, 0.7), 0.5, at_least=1)
        activities = part_at(tree, span).activities
        if not 2 < len(activities) <= MINE_AGAIN_UP_TO:
            return tree
        return replace(tree, span, mine(self._log.only(activities), self._dice.choice(PERCENTILES)).tree)

    def _regroup(self, tree: ProcessTree, span: Span) -> ProcessTree:
        """Halve a block, and join the halves in another way."""
        part = part_at(tree, span)
        children = list(part.children)
        if part.operator is None:
            return tree
        if part.operator is not SEQUENCE:
            self._dice.shuffle(children)
        at = self._dice.choice([1, len(children) - 1, self._dice.randrange(1, len(children))])
        halves = [
            half[0] if len(half) == 1 else combine(part.operator, *half) for half in (children[:at], children[at:])
        ]
        operator = self._dice.choices([SEQUENCE, CHOICE, PARALLEL, LOOP], [3, 2, 2, 1])[0]
        if self._dice.random() < (0.8 if operator is part.operator else 0.3):
            halves.reverse()
        vary = self._dice.choice([required, required, optional, None, None])
        halves = [vary(half) if vary and self._dice.random() < 0.7 else half for half in halves]
        return replace(tree, span, self._dice.maybe(optional, combine(operator, *halves), 0.15))

    def _move(self, tree: ProcessTree, span: Span) -> ProcessTree:
        """To an activity that comes right before or after it in the log."""
        rest, part = self._cut(tree, span)
        follows = self._dice.coin()
        counts = self._direct.T if follows else self._direct
        weights = counts[[self._code[name] for name in part.activities if name in self._code]].sum(axis=0).tolist()
        weights = [weight * (name in rest.activities) for name, weight in zip(self._code, weights, strict=True)]
        if not any(weights):
            return tree
        return self._paste(rest, part, self._dice.choices(self._log.activities, weights)[0], follows)

    def _cut(self, tree: ProcessTree, span: Span) -> tuple[ProcessTree, ProcessTree]:
        return replace(tree, span, None), part_at(tree, span)

    def _paste(self, tree: ProcessTree, part: ProcessTree, neighbour: str | None, follows: bool) -> ProcessTree:
        """Put a part after the neighbour if it `follows`, else before it. None is the start or the end."""
        part = self._dice.choice([optional, required, required, lambda same: same])(part)
        if neighbour is None or neighbour not in tree.activities:
            return _in_order(tree, part, not follows)
        path = path_to(tree, neighbour)
        while path and self._dice.random() < 0.35:
            path = path[:-1]
        operator = self._dice.choices([SEQUENCE, CHOICE, PARALLEL, LOOP], [6, 2, 2, 1])[0]
        if operator is SEQUENCE:
            return replace(tree, Span(path), _in_order(node_at(tree, path), part, follows))
        span, parent = Span(path), node_at(tree, path[:-1])
        if path and parent.operator is SEQUENCE:
            # A choice is with the steps on the part's side of the neighbour, a loop with those on the other.
            ahead = follows == (operator is CHOICE or (operator is PARALLEL and self._dice.coin()))
            first = path[-1] + (operator is CHOICE) * (1 if ahead else -1)
            room = len(parent.children) - first if ahead else first + 1
            if room:
                count = self._dice.length(room)
                span = Span(path[:-1], range(first, first + count) if ahead else range(first + 1 - count, first + 1))
        other = part_at(tree, span)
        if operator is not PARALLEL:
            part, other = required(part), self._dice.maybe(required, other, 0.3)
        return replace(tree, span, combine(operator, other, part))


def _in_order(one: ProcessTree, other: ProcessTree, other_follows: bool) -> ProcessTree:
    return combine(SEQUENCE, one, other) if other_follows else combine(SEQUENCE, other, one)

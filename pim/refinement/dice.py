"""Seeded random choices of a part of a tree, or of a trace."""

import random
from collections.abc import Callable

from pim.model.tree import Operator, ProcessTree
from pim.refinement.spans import Path, Span, gateways, node_at, path_to


class Dice(random.Random):
    def any_span(self, tree: ProcessTree, growth: float) -> Span:
        return self.widen(tree, Span(path_to(tree, self.choice(sorted(tree.activities)))), growth)

    def any_gateway(self, tree: ProcessTree) -> Path:
        return self.choice(gateways(tree) or [()])

    def widen(self, tree: ProcessTree, span: Span, chance: float, at_least: int = 0) -> Span:
        """Take in neighbours in a sequence, or the block around the span, again and again by chance."""
        while at_least > 0 or self.random() < chance:
            at_least -= 1
            path, run = span
            if run is None or len(run) == len(node_at(tree, path).children):
                if not path:
                    break
                path, run = path[:-1], range(path[-1], path[-1] + 1)
            node = node_at(tree, path)
            ahead = len(node.children) - run.stop
            if node.operator is not Operator.SEQUENCE:
                span = Span(path)
            elif ahead and (not run.start or self.coin()):
                span = Span(path, range(run.start, run.stop + self.length(ahead)))
            else:
                span = Span(path, range(run.start - self.length(run.start), run.stop))
        return span

    def length(self, most: int) -> int:
        """Mostly short, sometimes all the way."""
        return most if self.random() < 0.12 else min(most, int(self.paretovariate(1.1)))

    def stretch(self, names: tuple[str, ...]) -> tuple[str, ...]:
        if not names or self.coin():
            return names
        start = self.choice([0, len(names) - 1, self.randrange(len(names))])
        return names[start : start + self.length(len(names) - start)]

    def maybe(
        self, change: Callable[[ProcessTree], ProcessTree], part: ProcessTree, chance: float = 0.5
    ) -> ProcessTree:
        return change(part) if self.random() < chance else part

    def coin(self) -> bool:
        return self.random() < 0.5

"""Mining and measuring a log at many positions of the two sliders."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import asdict, dataclass, replace
from itertools import accumulate, product
from typing import Any

from pim.base.progress import Progress, unwatched
from pim.conformance.measures import Accuracy
from pim.conformance.statements import false_statements
from pim.discovery.many_activities import MOST_WITHOUT_TOP_K, SLOW_FROM
from pim.discovery.miner import discover
from pim.evaluation.measures import tree_accuracy
from pim.log.variants import Variants
from pim.model.tree import ProcessTree

# Round values come first, as a model is listed under the first setting that gives it. All are stops of the slider.
PERCENTILES = (
    *(99.5, 95.0, 80.0, 98.0, 100.0, 90.0, 99.0, 60.0, 97.0, 85.0, 99.8, 93.0),
    *(70.0, 98.5, 96.0, 40.0, 99.9, 99.7, 99.3, 97.5, 94.0, 92.0, 88.0, 50.0),
)
EVERY_K_UP_TO = 40
# Mining a model takes about as long as reading each event of the variants once and each pair of activities this often.
PAIR_WORK, WORK_BUDGET, FEWEST_SETTINGS = 40, 130_000_000, 60
WORKERS = min(os.cpu_count() or 1, 4)  # the Python between the kernels keeps more from helping


@dataclass(frozen=True)
class Point:
    """A model with its measures, and a setting that gives it."""

    percentile: float
    top_k: int
    tree: ProcessTree
    size: int
    cfc: int
    accuracy: Accuracy
    false_statements: int = 0

    @classmethod
    def of(
        cls, variants: Variants, percentile: float, top_k: int, tree: ProcessTree, measured_on: Variants | None = None
    ) -> "Point":
        false = len(false_statements(variants, tree))
        return cls(percentile, top_k, tree, tree.size, tree.cfc, tree_accuracy(measured_on or variants, tree), false)

    def measure(self, name: str) -> float:
        return getattr(self if name in ("size", "cfc") else self.accuracy, name)

    def to_dict(self) -> dict[str, Any]:
        setting = {"percentile": self.percentile, "top_k": self.top_k}
        return (
            setting
            | {"size": self.size, "cfc": self.cfc, "false_statements": self.false_statements}
            | asdict(self.accuracy)
        )


class Sweep:
    """Measures the models that `model_at` gives for a percentile and a top k, or by default those of PIM as published.

    They are models of `variants`, against which their statements are checked. The other measures can be taken on some
    of the cases, `measured_on`.

    `points` has one entry for each distinct model. It grows during `run`, while other threads may read it.
    """

    def __init__(
        self,
        variants: Variants,
        max_top_k: int | None = None,
        model_at: Callable[[float, int], ProcessTree] | None = None,
        measured_on: Variants | None = None,
    ) -> None:
        self.variants, self._measured_on = variants, measured_on
        self._model_at = model_at or (lambda *setting: discover(variants, *setting).tree)
        self.settings = settings_for(variants, max_top_k)
        self.points: tuple[Point, ...] = ()
        self._measured: dict[ProcessTree, Future[Point]] = {}
        self._lock = threading.Lock()

    def run(self, progress: Progress = unwatched) -> tuple[Point, ...]:
        """Try every setting. The result does not depend on the threads' timing. `progress` may raise to cancel."""
        listed = set()
        pool = ThreadPoolExecutor(WORKERS)
        try:
            for index, (tree, point) in enumerate(pool.map(self._try, self.settings)):
                if tree not in listed:
                    listed.add(tree)
                    percentile, top_k = self.settings[index]
                    self.points += (replace(point.result(), percentile=percentile, top_k=top_k),)
                progress((index + 1) / len(self.settings))
        finally:
            pool.shutdown(cancel_futures=True)
        return self.points

    def _try(self, setting: tuple[float, int]) -> tuple[ProcessTree, Future[Point]]:
        """Each model is measured once, by the thread that finds it first."""
        tree = self._model_at(*setting)
        mine = Future[Point]()
        with self._lock:
            point = self._measured.setdefault(tree, mine)
        if point is mine:
            try:
                mine.set_result(Point.of(self.variants, *setting, tree, self._measured_on))
            except Exception as error:
                mine.set_exception(error)
        return tree, point


def settings_for(variants: Variants, max_top_k: int | None = None) -> list[tuple[float, int]]:
    """List pairs of percentile and top k, from a coarse grid to a fine one. A large log stops at a coarser grid."""
    activities = len(variants.activities)
    if max_top_k is None:  # one model of very many activities takes minutes, and a sweep stops only between models
        max_top_k = activities if activities <= MOST_WITHOUT_TOP_K else SLOW_FROM
    top_ks = _spread(_top_ks(min(activities, max_top_k)))
    cells = sorted(
        product(range(len(PERCENTILES)), range(len(top_ks))),
        key=lambda cell: max(cell[0] / len(PERCENTILES), cell[1] / len(top_ks)),
    )
    settings = [(PERCENTILES[row], top_ks[column]) for row, column in cells]
    work = accumulate(len(variants.events) + PAIR_WORK * top_k**2 for _, top_k in settings)
    return settings[: max(FEWEST_SETTINGS, sum(total <= WORK_BUDGET for total in work))]


def _top_ks(activities: int) -> list[int]:
    values = [2]
    while values[-1] < activities:
        values.append(values[-1] + (1 if values[-1] < EVERY_K_UP_TO else values[-1] // 12))
    return [*values[:-1], max(activities, 1)]


def _spread(values: Sequence[int]) -> list[int]:
    """Reorder the values: the largest, then the middle, then the middles of both halves, and so on."""
    order, gaps = [values[-1]], [values[:-1]]
    for gap in gaps:
        if gap:
            middle = len(gap) // 2
            order.append(gap[middle])
            gaps += gap[:middle], gap[middle + 1 :]
    return order

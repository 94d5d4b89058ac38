"""Mines and draws all that a study shows of a log. The result is "frozen": it is stored, and never computed again."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from pim.base.errors import InputError
from pim.base.progress import Progress, unwatched
from pim.base.wording import named, quoted
from pim.conformance.result import align
from pim.discovery.miner import DEFAULT_PERCENTILE, discover
from pim.drawing.chevrons import activity_colours, variants_picture
from pim.drawing.marks import Mark
from pim.drawing.picture import draw, draw_graph
from pim.evaluation.rivals import RIVALS, RivalFailed, RivalProcess
from pim.log.event_log import EventLog
from pim.log.variants import Variants
from pim.model import diagram
from pim.model.labels import match_labels, matches
from pim.model.tree import ProcessTree
from pim.refinement import search_family
from pim.study.blinding import MINER_NAME, neutral_graph
from pim.study.definition import LETTERS, Model, SliderTask, Stop, StudyLog
from pim.study.size_check import top_activities

VARIANTS_SHOWN = 25  # about one printed page, as in the paper
PERCENTILES = (50.0, 70.0, 80.0, 90.0, 95.0, 97.0, 98.0, 99.0, 99.5, 100.0)
TOP_K_STOPS = 10
HIGHEST_TOP_K = 30  # beyond this, a model is too large to judge at a glance
PHONE_SCREEN = 480, 700  # what an upright phone shows of a picture at a readable scale

Advance = Callable[[int], None]  # counts finished steps; with 0, it only gives a chance to cancel


class Pim(NamedTuple):
    """The published miner at one setting. Its model is refined only if the facilitator asks for that."""

    percentile: float = DEFAULT_PERCENTILE
    top_k: int | None = None
    refine: bool = False

    @property
    def name(self) -> str:
        settings = [f"{self.percentile:g}%", self.top_k and f"top {self.top_k}", self.refine and "refined"]
        return "PIM" if self == Pim() else f"PIM ({', '.join(text for text in settings if text)})"


class Rival(NamedTuple):
    """One of pm4py's miners with its parameter."""

    key: str
    parameter: float

    @property
    def name(self) -> str:
        rival = RIVALS[self.key]
        return rival.title if self.parameter == rival.default else f"{rival.title} ({self.parameter:g})"


class Given(NamedTuple):
    """A finished model, from a file or from the Explore page."""

    name: str
    model: diagram.Model

    def check_against(self, log: EventLog) -> list[str]:
        """Refuse a model that names a miner or belongs to another process. Return its tasks that the log lacks."""
        tasks = {node.label for node in neutral_graph(self.model).nodes if node.label}
        absent = sorted(tasks - matches(tasks, log.variants.activities).keys())
        if telling := list(filter(MINER_NAME.search, absent)):
            raise InputError(f"The task {quoted(telling[0])} of {self.name} names a miner: rename it in the file.")
        if 2 * len(absent) > len(tasks):
            raise InputError(
                f"{self.name} seems to describe another process: {log.name} lacks {len(absent)} of its {len(tasks)} "
                f"tasks ({named(absent, most=3)}). Choose another file, or name the tasks as the log does."
            )
        return absent


Recipe = Pim | Rival | Given
DEFAULT_RECIPES: tuple[Recipe, ...] = (Pim(), *(Rival(key, rival.default) for key, rival in RIVALS.items()))


class Plan(NamedTuple):
    """A log, and the models that a study is to compare on it."""

    log: EventLog
    recipes: Sequence[Recipe] = DEFAULT_RECIPES
    sliders: bool = True
    uncut: EventLog | None = None  # the log before `cut_to`

    def cut_to(self, activities: int | None) -> "Plan":
        """Return the plan for the log's most frequent activities alone. A given model stays as it is.

        The log's name then tells of the cut, so that every result does.
        """
        if not activities or activities >= len(self.log.variants.activities):
            return self
        uncut = self.uncut or self.log
        name = f"{uncut.name} (cut to the top {activities} of {len(uncut.variants.activities):,} activities)"
        return self._replace(log=replace(top_activities(uncut, activities), name=name), uncut=uncut)

    def check(self) -> None:
        names = [recipe.name for recipe in self.recipes]
        if not 2 <= len(names) <= len(LETTERS):
            raise InputError(f"A study compares 2 to {len(LETTERS)} models of {self.log.name}, not {len(names)}.")
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError(f"{self.log.name} has the model {twice[0]} twice: change or remove one.")
        for recipe in self.recipes:
            if isinstance(recipe, Given):
                recipe.check_against(self.uncut or self.log)


def freeze(plans: Sequence[Plan], progress: Progress = unwatched) -> list[StudyLog]:
    """Mine and draw the models of each plan. `progress` gets the share that is done, and may raise to cancel."""
    for plan in plans:
        plan.check()
    total = sum(len(plan.recipes) + len(PERCENTILES) * plan.sliders for plan in plans)
    done = 0

    def advance(steps: int) -> None:
        nonlocal done
        done += steps
        progress(done / total)

    with RivalProcess(progress=lambda _: advance(0)) as rivals:
        return [_frozen_log(plan, rivals, advance) for plan in plans]


def _frozen_log(plan: Plan, rivals: RivalProcess, advance: Advance) -> StudyLog:
    variants, models = plan.log.variants, []
    for recipe in plan.recipes:
        models.append(_frozen_model(recipe.name, _model_of(recipe, plan.log, rivals, advance)))
        advance(1)
    rows = [(variants.trace(variant), cases) for variant, cases in enumerate(variants.counts[:VARIANTS_SHOWN].tolist())]
    return StudyLog(
        name=plan.log.name,
        cases=variants.case_count,
        variant_count=len(variants),
        variants_shown=len(rows),
        cases_shown=sum(cases for _, cases in rows),
        variants_picture=variants_picture(rows, variants.case_count, activity_colours(variants)),
        models=tuple(models),
        sliders=_slider_task(variants, advance) if plan.sliders else None,
    )


def _model_of(recipe: Recipe, log: EventLog, rivals: RivalProcess, advance: Advance) -> diagram.Model:
    if isinstance(recipe, Given):
        return match_labels(recipe.model, log.variants.activities)[0]  # another spelling would set it apart
    if isinstance(recipe, Pim):
        if recipe.refine:
            return search_family(log.variants, lambda _: advance(0)).at(recipe.percentile, recipe.top_k)
        return discover(log.variants, recipe.percentile, recipe.top_k).tree
    try:
        return rivals.mine(log.variants, *recipe)[0]
    except RivalFailed as failure:
        raise InputError(f"{failure} Filter {log.name}, or give it another model on the Study page.") from failure


def _frozen_model(name: str, model: diagram.Model) -> Model:
    """Draw a model. Trees too go through the layout for graphs, as their own, tidier one would give them away."""
    graph = neutral_graph(model)
    room_for_counts = {element[0]: Mark("00") for element in (*graph.nodes, *graph.flows)}
    drawn = partial(draw_graph, graph, legend=False)
    return Model(name, graph, drawn(), drawn(marks=room_for_counts), drawn(screen=PHONE_SCREEN))


def _slider_task(variants: Variants, advance: Advance) -> SliderTask:
    highest = min(len(variants.activities), HIGHEST_TOP_K)
    top_ks = sorted({round(top_k) for top_k in np.linspace(min(2, highest), highest, TOP_K_STOPS).tolist()})
    stops: list[Stop] = []
    pictures: list[str] = []
    phone_pictures: list[str] = []
    outcomes: dict[ProcessTree, tuple[int, int, float, float]] = {}
    for percentile, top_k in product(PERCENTILES, top_ks):
        tree = discover(variants, percentile, top_k).tree
        if tree not in outcomes:
            result = align(variants, tree)
            outcomes[tree] = len(pictures), tree.size, result.fitness, result.precision
            pictures.append(draw(tree, result))
            phone_pictures.append(draw(tree, result, row_width=PHONE_SCREEN[0]))
        stops.append(Stop(percentile, top_k, *outcomes[tree]))
        advance(top_k == highest)
    return SliderTask(tuple(stops), tuple(pictures), tuple(phone_pictures))

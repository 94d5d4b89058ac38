"""PIM beside other miners and the user's own models, all measured alike."""

import time
from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields, replace
from typing import Any

from pim.conformance.general.states import Unscorable
from pim.discovery.miner import DEFAULT_PERCENTILE, discover
from pim.log.variants import Variants
from pim.model.labels import match_labels
from pim.progress import Progress
from pim.tuning.generalization import generalization
from pim.tuning.measures import Accuracy, Model, Shape, accuracy, shape
from pim.tuning.refinement import refine
from pim.tuning.rivals import RIVALS, TIME_LIMIT, RivalFailed, RivalProcess

MINERS = {"pim": "PIM", "pim30": "PIM30", "refined": "Refined PIM"} | {
    key: RIVALS[key].title for key in ("split_miner", "imf")
}
SLOW = ("refined", "imf")  # these run last, so that the table fills early


@dataclass(frozen=True)
class Miner:
    """One of `MINERS`. The parameter is PIM's percentile or the rival's own."""

    key: str
    parameter: float
    top_k: int | None = None
    time_limit: float = TIME_LIMIT

    @classmethod
    def default(cls, key: str) -> "Miner":
        return cls(key, RIVALS[key].default if key in RIVALS else DEFAULT_PERCENTILE, 30 if key == "pim30" else None)

    @property
    def title(self) -> str:
        return MINERS[self.key]

    @property
    def setting(self) -> str:
        if self.key in RIVALS:
            return f"{RIVALS[self.key].parameter} {self.parameter:g}"
        return f"percentile {self.parameter:g}, " + (f"top {self.top_k}" if self.top_k else "all activities")


@dataclass(frozen=True)
class OwnModel:
    title: str
    model: Model
    setting = "your model"


Entrant = Miner | OwnModel


@dataclass(frozen=True)
class Row:
    """What is known of one entrant. `error` says why it has no model, or why its model has no accuracy."""

    entrant: Entrant
    model: Model | None = None
    seconds: float | None = None
    shape: Shape | None = None
    accuracy: Accuracy | None = None
    generalization: float | None = None
    error: str | None = None
    notes: tuple[str, ...] = ()
    awaits_generalization: bool = False

    @property
    def is_pending(self) -> bool:
        return self.model is None and self.error is None

    def to_dict(self) -> dict[str, Any]:
        found: dict[str, Any] = {"miner": self.entrant.title, "setting": self.entrant.setting}
        if self.accuracy:
            found |= asdict(self.accuracy) | {"generalization": self.generalization}
        if self.shape:
            found |= {item.name: getattr(self.shape, item.name) for item in fields(Shape) if item.name != "flaw"}
            found["seconds"] = self.seconds
        return found | {"notes": list(self.notes)} | ({"error": self.error} if self.error else {})


class Comparison:
    """Entrants run one at a time, so that their times can be compared.

    Results go into `rows`, and those already there are not redone: comparisons of one log can share it.
    """

    def __init__(self, variants: Variants, entrants: Sequence[Entrant], rows: dict[Entrant, Row] | None = None) -> None:
        self.variants, self.entrants = variants, tuple(entrants)
        self.rows = {} if rows is None else rows
        self.activity = "Starting"

    def snapshot(self) -> list[Row]:
        """A row for each entrant, with what is known so far. Other threads may ask during `run`."""
        return [self.rows.get(entrant) or Row(entrant) for entrant in self.entrants]

    def run(self, progress: Progress = lambda _: None, generalize: bool = True) -> list[Row]:
        """`progress` may raise to cancel. Generalization comes last, as it mines each model three more times."""
        queue = sorted(self.entrants, key=lambda each: 1 + (each.key in SLOW) if isinstance(each, Miner) else 0)
        miners = [entrant for entrant in queue if generalize and isinstance(entrant, Miner)]
        self._step, steps = 0, len(self.entrants) + len(miners)
        self._tick: Progress = lambda _: progress(self._step / steps)
        with RivalProcess(self._tick) as self._rivals:
            for entrant in queue:
                if entrant not in self.rows:
                    self._begin(f"{'Running' if isinstance(entrant, Miner) else 'Scoring'} {entrant.title}")
                    self.rows[entrant] = self._score(entrant)
                self._step += 1
            for miner in miners:
                if self.rows[miner].awaits_generalization:
                    self._begin(f"Measuring how well {miner.title} generalizes")
                    self.rows[miner] = self._generalize(miner, self.rows[miner])
                self._step += 1
        return self.snapshot()

    def _begin(self, activity: str) -> None:
        self.activity = activity
        self._tick(0)

    def _score(self, entrant: Entrant) -> Row:
        notes: list[str] = []
        seconds = None
        if isinstance(entrant, OwnModel):
            model, notes = match_labels(entrant.model, self.variants.activities)
        else:
            try:
                model, seconds = self._mine(entrant, self.variants)
            except RivalFailed as error:
                return Row(entrant, error=str(error))
        form = shape(model, self._tick)
        try:
            measured = accuracy(self.variants, model, self._tick)
        except Unscorable as error:
            verdict = "Not scored, as the model is not sound." if form.sound is False else "Not scored."
            return Row(entrant, model, seconds, form, error=f"{verdict} {error}", notes=tuple(notes))
        if form.flaw:
            notes.append(f"Not sound. {form.flaw} Cases are aligned with the runs that do end.")
        if not measured.exact:
            notes.append("Some cases were too costly to align exactly, so true fitness may be higher.")
        row = Row(entrant, model, seconds, form, measured, notes=tuple(notes))
        return replace(row, awaits_generalization=isinstance(entrant, Miner))

    def _generalize(self, miner: Miner, row: Row) -> Row:
        row = replace(row, awaits_generalization=False)
        try:
            held_out = generalization(self.variants, lambda part: self._mine(miner, part)[0], self._tick)
        except (RivalFailed, Unscorable) as error:
            return replace(row, notes=(*row.notes, f"No generalization, as one of the three folds failed. {error}"))
        return replace(row, generalization=held_out)

    def _mine(self, miner: Miner, variants: Variants) -> tuple[Model, float]:
        if miner.key in RIVALS:
            return self._rivals.mine(variants, miner.key, miner.parameter, miner.time_limit)
        self._tick(0)
        began = time.perf_counter()
        if miner.key == "refined":
            tree = refine(variants, miner.parameter, miner.top_k, self._tick).tree
        else:
            tree = discover(variants, miner.parameter, miner.top_k).tree
        return tree, time.perf_counter() - began

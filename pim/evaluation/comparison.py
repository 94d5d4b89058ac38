"""PIM beside other miners and the user's own models, all measured alike."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from pim.base.progress import Progress, unwatched
from pim.base.wording import slider_setting
from pim.conformance.measures import Accuracy
from pim.conformance.petri.states import Unscorable
from pim.conformance.statements import FalseStatement, false_statements
from pim.discovery.miner import DEFAULT_PERCENTILE, discover
from pim.evaluation.generalization import generalization
from pim.evaluation.measures import Shape, alignments, shape
from pim.evaluation.rivals import RIVALS, TIME_LIMIT, RivalFailed, RivalProcess
from pim.log.variants import Variants
from pim.model.diagram import Model
from pim.model.labels import match_labels
from pim.refinement import search_family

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
        return slider_setting(self.parameter, self.top_k)


@dataclass(frozen=True)
class OwnModel:
    title: str
    model: Model
    notes: tuple[str, ...] = ()  # on how its file was read
    setting = "your model"


Origin = Miner | OwnModel  # of a model


@dataclass(frozen=True)
class Row:
    """What is known of one origin. `error` says why it has no model, or why its model has no accuracy."""

    origin: Origin
    model: Model | None = None
    seconds: float | None = None
    shape: Shape | None = None
    accuracy: Accuracy | None = None
    generalization: float | None = None
    error: str | None = None
    notes: tuple[str, ...] = ()
    awaits_generalization: bool = False
    rival_failed: bool = False  # by a crash or a time-out, so another run may succeed
    false_statements: tuple[FalseStatement, ...] = ()

    @property
    def is_pending(self) -> bool:
        return self.model is None and self.error is None

    def to_dict(self) -> dict[str, Any]:
        found: dict[str, Any] = {"miner": self.origin.title, "setting": self.origin.setting}
        if self.accuracy:
            found |= asdict(self.accuracy) | {"generalization": self.generalization}
            found["false_statements"] = [asdict(statement) for statement in self.false_statements]
        if self.shape:
            found |= {name: getattr(self.shape, name) for name in ("size", "cfc", "structured", "sound")}
            found["seconds"] = self.seconds
        return found | {"notes": list(self.notes)} | ({"error": self.error} if self.error else {})


class Comparison:
    """Miners run one at a time, so that their times can be compared. Rows that are `known` are not redone."""

    def __init__(
        self,
        variants: Variants,
        origins: Sequence[Origin],
        known: Iterable[Row] = (),
        on_row: Callable[[Row], None] = lambda _: None,
        await_refinement: Callable[[Progress], None] = lambda _: None,
    ) -> None:
        self.variants, self.origins = variants, tuple(origins)
        self.rows = {row.origin: row for row in known}
        self._on_row, self._await_refinement = on_row, await_refinement
        self.activity = "Starting"

    def snapshot(self) -> list[Row]:
        """Return a row for each origin, with what is known so far. Other threads may ask during `run`."""
        return [self.rows.get(origin) or Row(origin) for origin in self.origins]

    def run(self, progress: Progress = unwatched, generalize: bool = True) -> list[Row]:
        """Fill in all rows.

        Generalization comes last, as it mines each model three more times. `progress` may raise to cancel.
        """
        queue = sorted(self.origins, key=lambda each: 1 + (each.key in SLOW) if isinstance(each, Miner) else 0)
        miners = [origin for origin in queue if generalize and isinstance(origin, Miner)]
        self._step, steps = 0, len(self.origins) + len(miners)
        self._tick: Progress = lambda _: progress(self._step / steps)
        with RivalProcess(self._tick) as self._rivals:
            for origin in queue:
                if origin not in self.rows:
                    self._begin(f"{'Running' if isinstance(origin, Miner) else 'Scoring'} {origin.title}")
                    self._keep(self._score(origin))
                self._step += 1
            for miner in miners:
                if self.rows[miner].awaits_generalization:
                    self._begin(f"Measuring how well {miner.title} generalizes")
                    self._keep(self._generalize(miner, self.rows[miner]))
                self._step += 1
        return self.snapshot()

    def _keep(self, row: Row) -> None:
        self.rows[row.origin] = row
        self._on_row(row)

    def _begin(self, activity: str) -> None:
        self.activity = activity
        self._tick(0)

    def _score(self, origin: Origin) -> Row:
        notes: list[str] = []
        seconds = None
        if isinstance(origin, OwnModel):
            model, notes = match_labels(origin.model, self.variants.activities)
            notes = list(dict.fromkeys([*origin.notes, *notes]))
        else:
            try:
                model, seconds = self._mine(origin, self.variants)
            except RivalFailed as error:
                return Row(origin, error=str(error), rival_failed=True)
        form = shape(model, self._tick)
        try:
            aligned = alignments(self.variants, model, self._tick, repair=isinstance(origin, Miner))
            measured = aligned.accuracy()
        except Unscorable as error:
            verdict = "Not scored, as the model is not sound." if form.sound is False else "Not scored."
            return Row(origin, model, seconds, form, error=f"{verdict} {error}", notes=tuple(notes))
        if not form.playable:
            notes.append(f"Not sound. {form.flaw} It is scored with its joins read as inclusive (OR) joins.")
        elif form.flaw:
            notes.append(f"Not sound. {form.flaw} Cases are aligned with the runs that do end.")
        if not measured.exact:
            notes.append("Some cases were too costly to align exactly, so true fitness may be higher.")
        row = Row(origin, model, seconds, form, measured, notes=tuple(notes))
        false = tuple(false_statements(self.variants, aligned.behaviour))
        return replace(row, false_statements=false, awaits_generalization=isinstance(origin, Miner))

    def _generalize(self, miner: Miner, row: Row) -> Row:
        row = replace(row, awaits_generalization=False)
        try:
            held_out = generalization(self.variants, lambda part: self._mine(miner, part)[0], self._tick)
        except (RivalFailed, Unscorable) as error:
            note = f"No generalization, as one of the three folds failed. {error}"
            return replace(row, notes=(*row.notes, note), rival_failed=isinstance(error, RivalFailed))
        return replace(row, generalization=held_out)

    def _mine(self, miner: Miner, variants: Variants) -> tuple[Model, float]:
        if miner.key in RIVALS:
            return self._rivals.mine(variants, miner.key, miner.parameter, miner.time_limit)
        self._tick(0)
        if miner.key == "refined":  # compiling is no part of a miner's time
            self._await_refinement(self._tick)
        began = time.perf_counter()
        if miner.key == "refined":
            tree = search_family(variants, self._tick).at(miner.parameter, miner.top_k)
        else:
            tree = discover(variants, miner.parameter, miner.top_k).tree
        return tree, time.perf_counter() - began

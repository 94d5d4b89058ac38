"""One visitor's log, filters, sliders and changes by hand, which carry over from page to page."""

import logging
import time
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

from pim.base.errors import InputError
from pim.base.progress import Progress
from pim.base.wording import slider_setting
from pim.conformance.result import Conformance
from pim.conformance.selection import DEFAULT_PATHS
from pim.discovery.many_activities import SLOW_FROM
from pim.discovery.miner import DEFAULT_PERCENTILE, Discovery, check_sliders
from pim.editing.steering import UNSTEERED, Steering
from pim.explanation.cohorts.splits import Split
from pim.log.event_log import EventLog
from pim.log.filters import Filter, apply_filters
from pim.log.reading.damage import has_ids_as_activities
from pim.log.reading.options import ReadOptions
from pim.log.variants import Variants
from pim.model.diagram import Model
from pim.model.tree import ProcessTree
from pim.session import results
from pim.session.choices import Choices, NamedModel
from pim.session.default_top_k import OPENING_TOP_K, AtMost, whole_on_screen
from pim.session.history import History
from pim.session.hosting import HOSTING
from pim.session.jobs import Job, Jobs
from pim.session.log_summary import LogSummary
from pim.session.settings import Settings, Sliders
from pim.session.sources import Source
from pim.session.store import STORE, UPLOAD

MOST_PATHS = 200
KEPT_UPLOADS = 5
GUESSED = ReadOptions()
SLIDERS_AT_REST = 0.12  # seconds before a refinement starts, so that it does not slow a drag down


@dataclass(frozen=True, eq=False)
class Attempt:
    """A log that is being opened, or that could not be: then `error` says why."""

    source: Source
    options: ReadOptions
    filters: tuple[Filter, ...]
    percentile: float
    top_k: int | None
    steering: Steering | None = None  # None keeps that of the open log, if this is the same one
    error: InputError | None = None

    def read(self, progress: Progress) -> tuple[EventLog, EventLog]:
        full_log = results.log(self.source, self.options, progress)
        return full_log, apply_filters(full_log, self.filters)


@dataclass
class View:
    """How the model is found and shown, besides the sliders."""

    overlay: bool = True
    paths: int = DEFAULT_PATHS
    approximate: bool = False
    refine: bool = False
    present: bool = False


class SizeLimit(NamedTuple):
    """What a suggested setting has to meet. With no `nodes`, the knee of the front is suggested."""

    fingerprint: str  # of the log that it was asked for
    nodes: int | None


class Workspace:
    """Read the fields freely; change log, filters and sliders through the methods."""

    source: Source
    options: ReadOptions
    full_log: EventLog
    log: EventLog  # after the filters

    def __init__(self) -> None:
        self.has_log = False  # always true once `open_page` has returned
        self.filters: tuple[Filter, ...] = ()
        self.percentile = DEFAULT_PERCENTILE
        self.top_k: int | None = None
        self._may_lower_top_k = False
        self.history = History()
        self.view = View()
        self.choices = Choices()
        self.split: Split | Source | None = None  # into two groups, or a second log; see `cohorts.current_groups`
        self.size_limit: SizeLimit | None = None  # of a setting that the visitor has asked for
        self.attempt: Attempt | None = None
        self.uploads: dict[str, Source] = {}  # by their names in the menu
        self.lost_uploads: dict[str, Settings] = {}  # by fingerprint: those of this tab that the server had to drop
        self.missed_upload = ""  # the name of such a one that was open
        self.doubts_activities = False  # until the visitor dismisses the warning
        self.jobs = Jobs()
        self._summary: LogSummary | None = None
        self.left_at: WeakKeyDictionary[Source, Settings] = WeakKeyDictionary()  # to come back to a log as it was

    def open(
        self,
        source: Source,
        options: ReadOptions = GUESSED,
        filters: tuple[Filter, ...] = (),
        percentile: float = DEFAULT_PERCENTILE,
        top_k: int | None = OPENING_TOP_K,
        steering: Steering | None = None,
    ) -> None:
        """Ask for a log. The next `open_page` reads it; until that succeeds, the present log stays."""
        check_sliders(percentile, top_k)
        self.attempt = Attempt(source, options, tuple(filters), percentile, top_k, steering)

    def open_as(self, source: Source, settings: Settings) -> None:
        sliders = settings.sliders
        self.open(source, settings.reading, settings.filters, sliders.percentile, sliders.top_k, settings.steering)

    def upload(self, name: str, content: bytes) -> None:
        """Ask for a visitor's file. One that the server had lost opens as it was left."""
        source = Source(name, content)
        if self.lost_uploads and (settings := self.lost_uploads.pop(source.fingerprint, None)):
            self.open_as(source, settings)
        else:
            self.open(source)

    def add_upload(self, source: Source) -> None:
        """To the menu, and to the store, where it outlasts this session."""
        self.uploads = dict(list((self.uploads | {source.menu_key: source}).items())[-KEPT_UPLOADS:])
        STORE.put((UPLOAD, source.secret), source)

    def settings_of(self, source: Source) -> Settings:
        """As a log is now, or as it was left."""
        if source is self.source:
            return Settings(self.options, self.filters, Sliders(self.percentile, self.top_k), self.steering)
        return self.left_at.get(source) or HOSTING.settings_for(source)

    def reading(self) -> Job[tuple[EventLog, EventLog]]:
        assert self.attempt
        return self.jobs.run("reading", self.attempt, self.attempt.read)

    def finish_reading(self) -> None:
        """Switch to the log that was asked for, or keep the reason why not in `attempt.error`."""
        attempt = self.attempt
        assert attempt
        if self.has_log:
            self.left_at[self.source] = self.settings_of(self.source)
        try:
            self.full_log, self.log = self.reading().result()
        except Exception as error:
            self.dismiss()
            self.attempt = replace(attempt, error=_as_refusal(error, attempt.source))
            return
        if not self.has_log or attempt.source is not self.source:
            self.history = History(attempt.steering or UNSTEERED)
        elif attempt.steering:
            self.history.push(attempt.steering)
        if self.has_log and attempt.source is not self.source:
            self.split = None
        self.source, self.options, self.filters = attempt.source, attempt.options, attempt.filters
        self.has_log = True
        self.doubts_activities = _may_have_ids(self.log.variants)
        if not self.source.key:
            self.add_upload(self.source)
            self.missed_upload = ""
        self.set_sliders(attempt.percentile, attempt.top_k)
        self._may_lower_top_k = isinstance(attempt.top_k, AtMost)
        self.dismiss()

    def settle_top_k(self) -> None:
        """For a log that has just opened. It needs the miner, which may still compile while the log is read."""
        if self._may_lower_top_k and self.top_k:
            self.set_sliders(self.percentile, whole_on_screen(self.log.variants, self.percentile, self.top_k))

    def dismiss(self) -> None:
        """Give up the log that was asked for."""
        self.attempt = None
        self.jobs.drop("reading")

    def set_filters(self, filters: tuple[Filter, ...]) -> None:
        """Raises InputError, and changes nothing, if the filters cannot be applied."""
        self.log = apply_filters(self.full_log, filters)
        self.filters = tuple(filters)
        self.doubts_activities = self.doubts_activities and _may_have_ids(self.log.variants)
        self._cancel_stale_refinement()

    def set_sliders(self, percentile: float, top_k: int | None) -> None:
        check_sliders(percentile, top_k)
        self._may_lower_top_k = False
        self.percentile = float(percentile)
        self.top_k = None if top_k is None or top_k >= len(self.full_log.variants.activities) else int(top_k)
        self._cancel_stale_refinement()

    def set_refine(self, refine: bool) -> None:
        """Cases that must fit need refinement, so switching it off releases them. That can be undone."""
        self.view.refine = refine
        self.steer(self.steering.require_nothing() if self.steering.requirement and not refine else self.steering)

    @property
    def refines(self) -> bool:
        return self.view.refine or bool(self.steering.requirement)

    @property
    def steering(self) -> Steering:
        return self.history.present

    def steer(self, steering: Steering) -> None:
        self.history.push(steering)
        self._cancel_stale_refinement()

    def undo(self) -> None:
        self.history.undo()
        self._cancel_stale_refinement()

    def redo(self) -> None:
        self.history.redo()
        self._cancel_stale_refinement()

    def placing_locks(self, mined: results.Mined) -> Job[ProcessTree]:
        arguments = self.log.variants, mined, self.steering
        return self.jobs.run(
            "placing locks", results.steered_key(*arguments), partial(results.steered, *arguments), queued=True
        )

    def mining(self) -> Job[Discovery]:
        """Plain PIM at the present sliders, started unless it has been."""
        work = partial(results.discovery, self.log.variants, self.percentile, self.top_k)
        return self.jobs.run("mining", self._position, work, queued=True)

    def aligning(self, model: Model) -> Job[Conformance]:
        variants, approximate = self.log.variants, self.view.approximate
        work = partial(results.conformance, variants, model, approximate)
        return self.jobs.run("aligning", (variants.fingerprint, model, approximate), work, queued=True)

    def refining(self) -> Job[results.Refined]:
        variants, percentile, top_k = self.log.variants, self.percentile, self.top_k
        must_fit = self.steering.requirement

        def work(progress: Progress) -> results.Refined:
            time.sleep(SLIDERS_AT_REST)
            progress(0)
            return results.refined(variants, percentile, top_k, progress, must_fit)

        return self.jobs.run("refining", (self._position, must_fit), work)

    @property
    def refined(self) -> results.Refined | None:
        """None until a refinement that is switched on is ready."""
        if not self.refines:
            return None
        job = self.jobs.get("refining")
        if job and job.done and not job.cancelled:
            return job.result()
        return results.known_refined(self.log.variants, self.percentile, self.top_k, self.steering.requirement)

    @property
    def draft(self) -> ProcessTree | None:
        """An early model, which stands in until a refinement that is switched on is ready."""
        if not self.refines:
            return None
        return results.known_draft(self.log.variants, self.percentile, self.top_k, self.steering.requirement)

    @property
    def _position(self) -> tuple[str, float, int | None]:
        return self.log.variants.fingerprint, self.percentile, self.top_k

    def _cancel_stale_refinement(self) -> None:
        aim = self._position, self.steering.requirement
        if (job := self.jobs.get("refining")) and not (self.refines and job.key == aim):
            self.jobs.drop("refining")

    @property
    def summary(self) -> LogSummary:
        if self._summary is None or self._summary.log is not self.log:
            self._summary = LogSummary(self.log, self.full_log)
        return self._summary

    @property
    def discovery(self) -> Discovery:
        """Plain PIM at the present sliders."""
        return results.discovery(self.log.variants, self.percentile, self.top_k)

    @property
    def mined(self) -> results.Mined:
        """The latest model of the miner's own."""
        refined = self.refined
        tree = refined.tree if refined else self.draft or self.discovery.tree
        return results.Mined(tree, self.percentile, self.top_k, is_refined=bool(refined))

    @property
    def tree(self) -> ProcessTree:
        """The model that the Explore page shows."""
        return results.steered(self.log.variants, self.mined, self.steering)

    @property
    def named_model(self) -> NamedModel:
        """That model, named by its settings."""
        name = slider_setting(self.percentile, self.top_k)
        if self.mined.tree != self.discovery.tree:
            name += ", refined"
        return NamedModel(self.tree, f"{name}, edited" if self.steering.has_edits else name)

    @property
    def conformance(self) -> Conformance:
        return results.conformance(self.log.variants, self.tree, self.view.approximate)


def _may_have_ids(variants: Variants) -> bool:
    return len(variants.activities) >= SLOW_FROM or has_ids_as_activities(variants)


def _as_refusal(error: Exception, source: Source) -> InputError:
    """Whatever goes wrong with a new log, the visitor keeps a working page."""
    if isinstance(error, InputError):
        return error
    if isinstance(error, MemoryError):
        return InputError(f"There is not enough memory for {source.name}; make a variant table with pim variants.")
    logging.getLogger(__name__).error("Reading failed", exc_info=error)
    return InputError(f"{source.name} could not be read, because of a fault that the server's terminal describes.")

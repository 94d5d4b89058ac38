"""One visitor's view, with the logs that it needs and the ways to change it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from pim.base.errors import InputError
from pim.conformance.result import Conformance
from pim.discovery.many_activities import SLOW_FROM
from pim.editing.edits import Edit
from pim.editing.steering import Steering
from pim.explanation.rules import RELABELLING, RESHAPING
from pim.log.case_set import CaseSet
from pim.log.event_log import EventLog
from pim.log.filters import Filter, apply_filters
from pim.log.reading.damage import has_ids_as_activities
from pim.log.reading.options import ReadOptions
from pim.model.tree import ProcessTree
from pim.session import links, results
from pim.session.choices import Choices, LogEdit
from pim.session.history import History
from pim.session.hosting import HOSTING
from pim.session.jobs import Job, Jobs
from pim.session.links import Link
from pim.session.log_summary import LogSummary
from pim.session.narrowing import Narrowing, RuleOutcome
from pim.session.opening import Attempt, Logs, cases_of, rule_log, suited_to
from pim.session.settings import Settings, with_mapping
from pim.session.sources import Source
from pim.session.store import STORE
from pim.session.uploads import Uploads
from pim.session.view import Refine, View


class SizeLimit(NamedTuple):
    """What a suggested setting has to meet. With no `nodes`, the knee of the front is suggested."""

    fingerprint: str  # of the log that it was asked for
    nodes: int | None


class Preview(NamedTuple):
    """An edit that has not been made, with the view and the alignments that it would give."""

    edit: Edit
    view: View
    whole: Conformance
    shown: Conformance
    log: EventLog


class Workspace:
    """Read `view` freely, and change it only through `show` and the methods that call it."""

    view: View
    logs: Logs

    def __init__(self) -> None:
        self.has_log = False  # This is always true once `open_page` has returned.
        self.attempt: Attempt | None = None
        self.history = History()
        self.choices = Choices()
        self.uploads = Uploads()
        self.jobs = Jobs()
        self.left_at: dict[str, Link] = {}  # the last view of each other log, by its id
        self.links_followed = 0
        self.size_limit: SizeLimit | None = None  # of a setting that the visitor has asked for
        self.missed_upload = ""  # the name of a log that was asked for, and that the server no longer holds
        self.doubts_activities = False  # until the visitor dismisses the warning
        self._summary: LogSummary | None = None

    def show(self, view: View) -> None:
        """Switch to a view. If that takes reading a log, the next `open_page` does so, and till then nothing changes.

        Raises InputError, and changes nothing, if the view's filters cannot be applied to the open log.
        """
        if not self.has_log or (view.source, view.reading) != (self.view.source, self.view.reading):
            self.attempt = Attempt(view)
            return
        full, whole, _ = self.logs
        self._switch(view, full, whole if view.filters == self.view.filters else apply_filters(full, view.filters))

    def reading(self) -> Job[tuple[EventLog, EventLog]]:
        assert self.attempt
        return self.jobs.run("reading", self.attempt, self.attempt.read)

    def finish_reading(self) -> None:
        """Switch to the view that was asked for, or keep the reason why not in `attempt.error`."""
        attempt, job = self.attempt, self.reading()
        assert attempt
        job.wait()
        self.dismiss()
        try:
            full, whole = job.result()
        except Exception as error:
            self.attempt = attempt.refused(error)
            return
        if not attempt.view.source.key:
            self.uploads.keep(attempt.view.source)
            self.missed_upload = ""
        self.doubts_activities = True
        self._switch(attempt.view, full, whole)

    def dismiss(self) -> None:
        """Give up the log that was asked for."""
        self.attempt = None
        self.jobs.drop("reading")

    def _switch(self, view: View, full: EventLog, whole: EventLog) -> None:
        view, before = suited_to(view, full, whole), self.view if self.has_log else None
        if before and before.source != view.source:
            self.left_at[before.source.id], self.history = self.link, History()
        elif before and before.steering != view.steering:
            self.history = History([*self.history.past, before.steering])
        if not before or whole is not self.logs.whole or view.narrowing != before.narrowing:
            shown = cases_of(view.narrowing, view, full, whole).as_log() if view.narrowing else whole
            self.logs = Logs(full, whole, shown)
            self.choices.follow(self.log)
            variants = whole.variants
            self.doubts_activities &= len(variants.activities) >= SLOW_FROM or has_ids_as_activities(variants)
        self.view, self.has_log = view, True
        search = self.jobs.get("searching")
        if search and not (view.refines and search.key == (whole.variants.fingerprint, view.steering.requirement)):
            self.jobs.drop("searching")

    @property
    def link(self) -> Link:
        return links.link_to(self.view, max(len(log.variants.activities) for log in self.logs))

    @property
    def menu(self) -> dict[str, str]:
        """Return the title of each log that the visitor can choose, by its id."""
        return {id: source.name for id, source in HOSTING.menu.items()} | self.uploads.logs

    def find(self, id: str) -> Source | None:
        """Return a file of the server's menu, or an upload of this visitor's."""
        return HOSTING.menu.get(id) or self.uploads.get(id)

    def follow(self, link: Mapping[str, str]) -> list[str]:
        """Show the view that a link describes. Returns a sentence for each part of it that had to be left out."""
        first = next(iter(HOSTING.menu))
        id = link.get("log", first)
        if source := self.find(id):
            view, complaints = links.view_of(link, source, self.find)
            self.links_followed += 1
            self.dismiss()
            try:
                self.show(view)
            except InputError as error:
                complaints.append(str(error))
            return complaints
        if not self.has_log:
            self.follow({"log": first})
        if id in self.uploads.known:  # Its view comes back once it is uploaded again.
            self.left_at[id], self.missed_upload = dict(link), self.uploads.known[id].name
            return []
        if id == links.UPLOAD:
            return ["This link is to an uploaded log. Uploads are private to their tab, so please upload it again."]
        return ["This link names a log that is not offered here, so another one is shown."]

    def view_for(self, source: Source) -> View:
        """Return a log's view as it is or was left. A new log takes over the choices that the visitor has made."""
        if not self.has_log:
            return HOSTING.opening_view(source)
        now = self.view
        if source == now.source:
            return now
        if source.id in self.left_at:
            view, _ = links.view_of(self.left_at[source.id], source, self.find)
        else:
            view = HOSTING.opening_view(source)
            refine = now.refine if now.refine in (Refine.ON, Refine.OFF) else view.refine
            view = replace(view, refine=refine, approximate=now.approximate or view.approximate)
            view = replace(view, own_model=now.own_model, pool=now.pool, compared_models=now.compared_models)
        return replace(view, overlay=now.overlay, paths=now.paths, present=now.present, shares=now.shares)

    def open(self, id: str) -> None:
        """Show a log of the menu, or say that the server has had to drop it."""
        if source := self.find(id):
            self.show(self.view_for(source))
        else:
            self.missed_upload = self.uploads.known[id].name

    def upload(self, name: str, content: bytes) -> None:
        self.dismiss()
        self.show(self.view_for(self.uploads.receive(name, content)))

    def keep_model(self, name: str, content: bytes) -> Source:
        """Add a model file to the uploads, or raise InputError if it is none."""
        results.model_file(source := self.uploads.receive(name, content))
        self.uploads.keep(source, is_log=False)
        return source

    def read_again(self, reading: ReadOptions) -> None:
        """Read the log that is waiting for an answer in another way, or else the open log.

        The open log loses its filters, as they may name what is then no longer there.
        """
        view = self.attempt.view if self.attempt and self.attempt.is_asking else replace(self.view, filters=())
        self.attempt = Attempt(replace(view, reading=reading))

    def settings_to_save(self) -> Settings:
        """Spell out the mapping. Refine is left undecided if it would switch itself on again, as nobody chose it."""
        view = replace(self.view, reading=with_mapping(self.view.reading, self.logs.full))
        undecided = replace(view, refine=Refine.UNDECIDED)
        decides_again = view.refine is Refine.NEEDED and results.needs_refining(self.logs.whole.variants, undecided)
        return (undecided if decides_again else view).settings

    def set_filters(self, filters: tuple[Filter, ...]) -> None:
        self.show(replace(self.view, filters=filters))

    def remove_filter(self, unwanted: Filter) -> list[Filter]:
        """Remove a filter, and return the later ones that went with it, as they named activities that it had made."""
        before = after = self.logs.full
        kept: list[Filter] = []
        orphans = []
        for step in self.view.filters:
            had_effect = _content(before) != _content(before := step.apply(before))
            if step == unwanted:
                continue
            filtered = step.apply(after)
            if not filtered.variants.event_count or (had_effect and _content(filtered) == _content(after)):
                orphans.append(step)
            else:
                kept, after = [*kept, step], filtered
        self._switch(replace(self.view, filters=tuple(kept)), self.logs.full, apply_filters(self.logs.full, kept))
        return orphans

    def set_sliders(self, percentile: float, top_k: int | None) -> None:
        """A top k that is moved to its end stays "all", whatever the filters let through later."""
        activities = len(self.logs.whole.variants.activities)
        if top_k is not None and top_k >= activities:
            top_k = self.view.top_k if (self.view.top_k or activities) >= activities else None
        self.show(replace(self.view, percentile=float(percentile), top_k=top_k and int(top_k)))

    def set_refine(self, refine: bool) -> None:
        """Cases that must fit need refinement, so switching it off releases them. That can be undone."""
        steering = self.view.steering
        steering = steering.require_nothing() if steering.requirement and not refine else steering
        self.show(replace(self.view, refine=Refine.of(refine), steering=steering))

    def narrow(self, cases: CaseSet, keep: bool = True, outcome: RuleOutcome | None = None) -> None:
        """Of the cases in view, keep only these or remove them. Pass the `outcome` of a rule if that gave them."""
        own, earlier = cases.in_log(self.log), self.view.narrowing
        if not keep:
            own = CaseSet(self.log, ~own.marked, f"are not among those that {cases.reason}")
        if own.marked.all() or not own.size:  # This is the second of a double click.
            return
        reasons = *(earlier.reasons if earlier else ()), own.reason
        narrowing = self._stored(own, reasons, outcome and replace(outcome, keep=keep))
        self.show(replace(self.view, narrowing=narrowing))

    def widen(self) -> None:
        """Show all cases that the filters keep."""
        self.show(replace(self.view, narrowing=None))

    def show_all_cases(self) -> None:
        """Drop the narrowing and each filter that chooses cases."""
        filters = tuple(step for step in self.view.filters if step.kind in RESHAPING | RELABELLING)
        self.show(replace(self.view, filters=filters, narrowing=None))

    def compare(self, cases: CaseSet, outcome: RuleOutcome | None = None) -> None:
        """Have the Groups page set these cases against the others in view."""
        self.links_followed += 1  # This starts the page's form afresh.
        self.show(replace(self.view, split=self._stored(cases.in_log(self.log), (cases.reason,), outcome)))

    def cases_in_view(self, narrowing: Narrowing) -> CaseSet:
        cases, in_view = self._among_all(narrowing), self.view.narrowing  # The cases in view keep their order.
        return CaseSet(self.log, cases.marked[self._among_all(in_view).marked], cases.reason) if in_view else cases

    def _among_all(self, narrowing: Narrowing) -> CaseSet:
        return cases_of(narrowing, self.view, self.logs.full, self.logs.whole)

    def _stored(self, cases: CaseSet, reasons: tuple[str, ...], outcome: RuleOutcome | None) -> Narrowing:
        """Turn some of the cases in view into a value that refers to all cases that the filters keep."""
        outcomes: tuple[RuleOutcome, ...] = (outcome,) if outcome else ()
        if earlier := self.view.narrowing:
            marked = self._among_all(earlier).marked.copy()
            marked[marked] = cases.marked
            cases, outcomes = CaseSet(self.logs.whole, marked, ""), (*earlier.outcomes, *outcomes)
        return Narrowing.of(cases, self.rule_log if outcomes else cases.log, reasons, outcomes)

    def steer(self, steering: Steering) -> None:
        self.show(replace(self.view, steering=steering))

    def undo(self) -> None:
        self._travel(self.history.undo(self.view.steering))

    def redo(self) -> None:
        self._travel(self.history.redo(self.view.steering))

    def _travel(self, steering: Steering) -> None:
        history = self.history
        self.steer(steering)
        self.history = history

    @property
    def log(self) -> EventLog:
        """Return the cases in view."""
        return self.logs.shown

    @property
    def kept_cases(self) -> CaseSet:
        """Return the cases in view as a set among all that were read. The log must have case ids."""
        (full, _, shown), view = self.logs, self.view
        reasons = [f"pass [{step.describe()}]" for step in view.filters if step.kind not in RESHAPING | RELABELLING]
        reasons += view.narrowing.reasons if view.narrowing else ()
        cases = CaseSet.everything(shown, " and ".join(reasons) or "are in view")
        return STORE.get(("kept cases", shown), lambda _: cases.in_log(replace(full, clock=shown.clock)))

    @property
    def rule_log(self) -> EventLog:
        return rule_log(self.view, self.logs.full, self.logs.whole)

    @property
    def summary(self) -> LogSummary:
        if self._summary is None or self._summary.log is not self.log:
            self._summary = LogSummary(self.log, self.logs.full)
        return self._summary

    @property
    def model(self) -> results.Found:
        """Return the view's model. A page first waits for it with a progress bar, so that this takes no time."""
        return results.model(self.logs.whole.variants, self.view)

    @property
    def tree(self) -> ProcessTree:
        return self.model.tree

    @property
    def conformance(self) -> Conformance:
        """Return the cases in view, aligned with the model."""
        return results.conformance(self.log.variants, self.tree, self.view.approximate)

    @property
    def preview(self) -> Preview | None:
        """Return the edit that the picture shows before it is made, if there is one."""
        if not (edit := self.choices.previewed(self.logs.whole.variants, self.tree)):
            return None
        if isinstance(edit, LogEdit):
            view = replace(self.view, filters=(*self.view.filters, *edit.added_filters), narrowing=None)
            result = results.conformance(edit.log.variants, edit.tree, view.approximate)
            return Preview(edit, view, result, result, edit.log)
        view = replace(self.view, steering=self.view.steering.edit(edit, self.model.mined))
        whole, shown = (results.conformance(log.variants, edit.tree, view.approximate) for log in self.logs[1:])
        return Preview(edit, view, whole, shown, self.log)

    @property
    def whole_conformance(self) -> Conformance:
        """Return all cases that the filters keep, aligned with the model. Edits and the layout go by these."""
        return results.conformance(self.logs.whole.variants, self.tree, self.view.approximate)


def _content(log: EventLog) -> str:
    return log.variants.fingerprint

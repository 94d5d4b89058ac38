"""The two groups of cases that a visitor has chosen, and their comparison."""

from contextlib import suppress
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from pim.base.errors import ChoiceNeeded, InputError
from pim.base.progress import Progress
from pim.explanation.cohorts.comparison import Comparison
from pim.explanation.cohorts.groups import Groups, of_logs, of_set
from pim.explanation.cohorts.splits import ByDeviation, Split
from pim.log.attributes import attribute_names, cases_per_value
from pim.log.case_set import CaseSet
from pim.log.event_log import EventLog
from pim.log.filters import Filter, apply_filters
from pim.log.reading.options import ReadOptions
from pim.log.summary import UNITS, Summary
from pim.session import results, rules
from pim.session.hosting import HOSTING
from pim.session.jobs import Job
from pim.session.narrowing import Narrowing
from pim.session.sources import Source
from pim.session.store import STORE
from pim.session.workspace import Workspace

FEW_VALUES = 12
LEAST_GROUP = 0.05  # of the cases, in a split that is offered unasked


def current_groups(workspace: Workspace) -> Groups | None:
    """Return the groups among the cases in view, or None if there is no split or it no longer applies."""
    try:
        return groups_of(workspace, split) if isinstance(split := workspace.view.split, Split | Narrowing) else None
    except InputError:
        return None


def groups_of(workspace: Workspace, split: Split | Narrowing) -> Groups:
    """Split the cases in view, or raise InputError if the split does not apply."""
    if isinstance(split, Narrowing):
        return STORE.get(("groups", workspace.log, split), lambda _: of_set(_chosen_cases(workspace, split)))
    model = workspace.conformance if isinstance(split, ByDeviation) else None
    key = "groups", workspace.log, split, model
    return STORE.get(key, lambda _: split.groups(workspace.log, lambda: workspace.conformance))


def _chosen_cases(workspace: Workspace, split: Narrowing) -> CaseSet:
    """The outcome of a rule is set against the cases that could have had it, as in the rule's panel."""
    cases = workspace.cases_in_view(split)
    if split.fingerprint or not split.outcomes or not cases.size:
        return cases
    own = rules.check(workspace, split.outcomes[-1].rule).cases(split.outcomes[-1].outcome).in_log(workspace.log)
    return replace(cases, among=own.among, population=own.population)


def comparing(workspace: Workspace, split: Split | Narrowing | Source) -> Job[Comparison]:
    """Groups that make up the whole log are shown on the Explore page's model, and others on one found like it.

    Raises InputError, at once or from the job, if the split does not apply.
    """
    log, view, tree = workspace.log, workspace.view, workspace.tree
    second = _readings(workspace, split) if isinstance(split, Source) else groups_of(workspace, split)

    def compare(progress: Progress) -> Comparison:
        if isinstance(second, Groups):
            groups = second.without_others()
        else:
            groups = of_logs(log, _second_log(*second, view.filters, progress))
        variants = groups.log.variants
        model = tree if groups.log is log else results.model(variants, view, progress).tree
        return Comparison(groups, results.conformance(variants, model, view.approximate, progress)).worked_out(progress)

    key = "two groups", log, second, tree, replace(view.settings, rules=(), milestones=())
    return workspace.jobs.run("two groups", key, lambda progress: STORE.get(key, compare, progress), queued=True)


def _readings(workspace: Workspace, source: Source) -> tuple[Source, tuple[ReadOptions, ...]]:
    """Return a second log with the ways to read it: by its own corrected mapping, or else like the first log."""
    own, usual = workspace.view_for(source).reading, HOSTING.opening_view(source).reading
    return source, (own,) if own != usual else (workspace.view.reading, usual)


def _second_log(
    source: Source, readings: tuple[ReadOptions, ...], filters: tuple[Filter, ...], progress: Progress
) -> EventLog:
    for reading in readings[:-1]:
        with suppress(InputError):  # It may have other columns.
            return apply_filters(results.log(source, reading, progress), filters)
    try:
        return apply_filters(results.log(source, readings[-1], progress), filters)
    except ChoiceNeeded as error:
        raise InputError(f"{source.name}: {error.cause} Open it once from the menu on top, to settle that.") from error
    except InputError as error:
        raise InputError(f"{source.name}: {error}") from error


def values_of(log: EventLog, attribute: str) -> pd.Series:
    """Return the number of cases that have each value, most first."""
    return STORE.get(("attribute values", log, attribute), lambda _: cases_per_value(log, attribute))


def telling_attribute(log: EventLog) -> str | None:
    """Return the first attribute with a few values, of which the most frequent makes two groups of some size."""

    def is_telling(attribute: str) -> bool:
        cases = values_of(log, attribute)
        return (
            1 < len(cases) <= FEW_VALUES and LEAST_GROUP <= cases.iloc[0] / log.variants.case_count <= 1 - LEAST_GROUP
        )

    return STORE.get(("telling attribute", log), lambda _: next(filter(is_telling, attribute_names(log)), "")) or None


def halving_activity(log: EventLog) -> str:
    """Return the activity that comes closest to being in half of the cases."""
    variants = log.variants
    return variants.activities[np.argmin(np.abs(variants.case_frequencies - variants.case_count / 2))]


def halving_amount(amounts: np.ndarray, cases: pd.Series) -> float:
    return float(np.quantile(np.repeat(amounts, cases.to_numpy()), 0.5, method="lower"))


def halving_day(summary: Summary) -> date:
    begins = np.sort(summary.spans[0][~np.isnat(summary.spans[0])])
    return pd.Timestamp(begins[len(begins) // 2]).date()


def halving_duration(summary: Summary, unit: str) -> float:
    """Return the median duration of the cases in this unit, to two digits."""
    return float(f"{np.nanmedian(summary.days) * UNITS[unit]:.2g}")

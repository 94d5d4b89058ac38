"""Compares two groups on one model. Each figure is computed when it is first asked for."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pim.base.progress import Progress
from pim.base.wording import score, share
from pim.conformance.result import Conformance
from pim.explanation.attributes import STEP_RESOURCE, Association, AttributeIndex
from pim.explanation.cohorts.contrasts import Contrast, share_contrasts, wait_contrasts
from pim.explanation.cohorts.differences import Difference, share_differences, wait_differences
from pim.explanation.cohorts.groups import FIRST, SECOND, Groups
from pim.explanation.cohorts.parts import ComparedPart, parts_of
from pim.explanation.cohorts.sentences import Teller, Told
from pim.explanation.replay import LogReplay
from pim.explanation.times import Times, spread
from pim.log.summary import why_no_times


class Profile(NamedTuple):
    cases: int
    fitness: float
    fitting_cases: int
    median_duration: float | None  # in seconds


@dataclass(frozen=True, eq=False)
class Aspect:
    """One of the two things that are compared: the shares of cases, or the waits."""

    of_waits: bool
    contrasts: dict[str, Contrast]  # by the part's id
    differences: list[Difference]
    teller: Teller

    def tell(self, difference: Difference) -> Told:
        return self.teller.tell(difference, self.of_waits)

    def about(self, part: str | None) -> Difference | None:
        return next((difference for difference in self.differences if part in difference.parts), None)


@dataclass(frozen=True, eq=False)
class Comparison:
    """Two groups on one model. `result` aligns the log of `groups`, which holds no other cases, with a tree."""

    groups: Groups
    result: Conformance

    @cached_property
    def replay(self) -> LogReplay:
        return LogReplay(self.groups.log, self.result)

    @cached_property
    def times(self) -> Times | None:
        return None if why_no_times(self.groups.log) else Times(self.replay)

    @cached_property
    def shares(self) -> Aspect:
        contrasts = share_contrasts(self._parts, self.groups)
        return Aspect(False, contrasts, share_differences(contrasts, self.groups), Teller(self.result))

    @cached_property
    def waits(self) -> Aspect:
        """The comparison of waits, which is empty for a log with no times."""
        contrasts = wait_contrasts(self._parts, self.groups, self.times) if self.times else {}
        return Aspect(True, contrasts, wait_differences(contrasts), Teller(self.result))

    @cached_property
    def attributes(self) -> list[Association]:
        """The attributes that go with the first group, apart from the one that the cases are split by."""
        log, split = self.groups.log, self.groups.attribute
        by_resource = split is not None and split == log.columns.get("resource")
        return [
            each
            for each in (AttributeIndex(log).explain(self.groups.cases(FIRST)) if log.cases else ())
            if split not in (each.attribute, *each.aliases)
            and not (by_resource and each.attribute.startswith(STEP_RESOURCE))
        ]

    @cached_property
    def profiles(self) -> list[Profile]:
        fitness, fits, profiles = self.result.alignments.variant_fitness(), self.result.variant_costs == 0, []
        for group, counts in enumerate(self.groups.counts):
            durations = spread(self.times.durations[self.groups.of_case == group]) if self.times else None
            misfit, cases = float(counts @ (1 - fitness)), int(counts.sum())
            profiles.append(Profile(cases, 1 - misfit / cases, int(counts[fits].sum()), durations and durations.median))
        return profiles

    def worked_out(self, progress: Progress) -> "Comparison":
        """Compute every figure now, for a caller that shows a progress bar meanwhile."""
        names = ("profiles", "shares", "waits")
        for done, name in enumerate(names):
            progress(done / len(names))
            getattr(self, name)
        return self

    def profile_rows(self) -> list[tuple[str, ...]]:
        """Return a row for each figure: its name, and its text for each group."""
        rows = [
            ("Cases", *(f"{own.cases:,}" for own in self.profiles)),
            ("Fitness", *(score(own.fitness) for own in self.profiles)),
            ("Fitting cases", *(share(own.fitting_cases, own.cases) for own in self.profiles)),
        ]
        if self.times:
            medians = (own.median_duration for own in self.profiles)
            rows.append(
                ("Median duration", *("–" if median is None else self.times.clock.words(median) for median in medians))
            )
        return rows

    def cases_of(self, aspect: Aspect, difference: Difference) -> list[np.ndarray]:
        """Return each group's cases behind a difference, as indices into `log.cases`, the longest waits first."""
        assert self.groups.of_case is not None
        if aspect.of_waits and self.times:
            cases, seconds = self.times.first_waits(difference.id)
            cases = cases[np.argsort(-seconds, kind="stable")]
        else:
            cases = np.sort(self.replay.cases_of(difference.contrast.part.variants))
        return [cases[self.groups.of_case[cases] == group] for group in (FIRST, SECOND)]

    @cached_property
    def _parts(self) -> list[ComparedPart]:
        return parts_of(self.replay)

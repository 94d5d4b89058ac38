"""Sums up the participants' answers."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pim.base.wording import listed
from pim.study.definition import Stop, StudyLog
from pim.study.participant import PENS, Participant
from pim.study.rank_tests import Friedman, friedman, sign_tests
from pim.study.storage import Study


@dataclass(frozen=True)
class LogResults:
    """The answers of some participants on one log. Lists follow the order of `log.models`."""

    index: int
    log: StudyLog
    participants: Sequence[Participant]

    @property
    def names(self) -> list[str]:
        return [model.name for model in self.log.models]

    @cached_property
    def rankings(self) -> list[list[int]]:
        """The complete rankings, in which every model has a place."""
        return [ranks for person in self.participants if (ranks := person.ranks(self.index))]

    @property
    def favourites(self) -> list[int]:
        """How often each model came first."""
        return [sum(ranks[model] == 1 for ranks in self.rankings) for model in range(len(self.names))]

    @property
    def winners(self) -> list[str]:
        """The model that most often came first, or all that tie."""
        most = max(self.favourites)
        return [name for name, count in zip(self.names, self.favourites, strict=True) if 0 < count == most]

    @property
    def verdict(self) -> str:
        return f"Favourite: {'a tie of ' * (len(self.winners) > 1)}{listed(self.winners)}"

    @property
    def mean_ranks(self) -> list[float | None]:
        means = [sum(places) / len(places) for places in zip(*self.rankings, strict=True)]
        return [*means] or [None] * len(self.names)

    @property
    def friedman(self) -> Friedman | None:
        return friedman(self.rankings)

    def viewers(self, model: int) -> int:
        return sum(person.saw(self.index, model) for person in self.participants)

    def marks(self, model: int, pen: str) -> Counter[str]:
        """Count the participants who put this pen on each element."""
        marks = (mark for person in self.participants for mark in person.marks(self.index, model).items())
        return Counter(element for element, used in marks if used == pen)

    def by_background(self, backgrounds: Sequence[str]) -> dict[str, "LogResults"]:
        return {
            name: LogResults(self.index, self.log, [one for one in self.participants if one.background == name])
            for name in backgrounds
        }

    def choice(self, person: Participant) -> Stop | None:
        """Return the setting at which a participant left the sliders, if any."""
        setting = person.choice(self.index)
        return self.log.sliders.stop(*setting) if setting and self.log.sliders else None

    @property
    def choices(self) -> Counter[Stop]:
        return Counter(stop for stop in map(self.choice, self.participants) if stop)


def log_results(study: Study, participants: Sequence[Participant]) -> list[LogResults]:
    return [LogResults(index, log, participants) for index, log in enumerate(study.logs)]


def summary(study: Study, people: Sequence[Participant]) -> dict[str, Any]:
    """Return what `pim study results --json` prints."""
    wording = study.wording
    return {
        "title": wording.title,
        "participants": len(people),
        "finished": sum(person.finished for person in people),
        "backgrounds": {name: sum(person.background == name for person in people) for name in wording.backgrounds},
        "logs": [_log_summary(results, wording.backgrounds) for results in log_results(study, people)],
    }


def _log_summary(results: LogResults, backgrounds: Sequence[str]) -> dict[str, Any]:
    groups = results.by_background(backgrounds)
    return {
        "name": results.log.name,
        **_ranking_summary(results),
        "pairs": [
            pair._asdict() | {"first": results.names[pair.first], "second": results.names[pair.second]}
            for pair in sign_tests(results.rankings)
        ],
        "by_background": {name: _ranking_summary(group) for name, group in groups.items()},
        "reasons": [reason for person in results.participants if (reason := person.reason(results.index))],
        "slider_choices": [
            {"percentile": stop.percentile, "top_k": stop.top_k, "participants": count}
            for stop, count in results.choices.most_common()
        ],
    }


def _ranking_summary(results: LogResults) -> dict[str, Any]:
    test = results.friedman
    return {
        "rankings": len(results.rankings),
        "favourites": results.winners,
        "friedman": test and test._asdict(),
        "models": [
            {
                "name": name,
                "ranked_first": results.favourites[model],
                "mean_rank": results.mean_ranks[model],
                "seen_by": results.viewers(model),
                **{f"{pen}_marks": results.marks(model, pen).total() for pen in PENS},
            }
            for model, name in enumerate(results.names)
        ],
    }

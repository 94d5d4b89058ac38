"""Finding activities to hide or to split, so that a hard log gets a better model.

Cheap signs pick a few candidates. Only those are mined and measured, as that takes a refinement each.
"""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pim.base.progress import Progress, unwatched
from pim.base.wording import listed, one_line, share, short
from pim.conformance.measures import Accuracy
from pim.discovery.miner import discover
from pim.discovery.relations import count_relations
from pim.discovery.sublog import most_frequent
from pim.evaluation.measures import tree_accuracy
from pim.log.event_log import EventLog
from pim.log.filters import apply_filters
from pim.log.reshaping import Names, Reshaping
from pim.log.splitting import original_activity, split_variants
from pim.log.variants import Variants
from pim.model.tree import ProcessTree
from pim.refinement.sampling import sample

MOST_TRIED = 3
SCREENED_EVENTS, SCREENED_ACTIVITIES = 4_000, 25  # Candidates are picked on a sample of this size.
COMMON = 0.1  # of the cases have a common activity
MOST_HIDDEN = 0.6  # of the events
LEAST_ENTROPY = 1.5  # bits, which is about three equally likely neighbours
WELL_FITTING = 0.9  # of the cases
FITTING_WORTH, HIDING_PRICE, NODE_PRICE, LEAST_GAIN = 0.1, 0.25, 0.002, 0.01  # in points of the F-score


class Outcome(NamedTuple):
    """A reshaping, with the model of the log that it leaves."""

    reshaping: Reshaping
    tree: ProcessTree
    accuracy: Accuracy
    fitting_share: float  # of the cases that are left
    hidden_share: float  # of the events

    @classmethod
    def of(cls, reshaping: Reshaping, before: Variants, after: Variants, tree: ProcessTree) -> "Outcome":
        accuracy, hidden = tree_accuracy(after, tree), 1 - after.event_count / max(before.event_count, 1)
        return cls(reshaping, tree, accuracy, accuracy.fitting_cases / after.case_count, hidden)

    @property
    def worth(self) -> float:
        return self.accuracy.f_score + FITTING_WORTH * self.fitting_share - NODE_PRICE * self.tree.size

    def to_dict(self) -> dict[str, object]:
        measures = {"f_score": self.accuracy.f_score, "fitting_cases": self.accuracy.fitting_cases}
        return self.reshaping._asdict() | measures | {"size": self.tree.size}

    def describe(self) -> str:
        """Say in a few sentences what is changed, why, and at what price."""
        hide, split = self.reshaping
        reasons = [_occur(hide, "almost anywhere")] * bool(hide) + [_occur(split, "at several places")] * bool(split)
        without = "Without " + ("the former, and with" if split else "it" if len(hide) == 1 else "them")
        change = (without if hide else "With") + " a task for each place" * bool(split)
        fit = f"{change}, {_percent(self.fitting_share)} of cases fit."
        price = f"That hides {_percent(self.hidden_share)} of the events." if hide else "No event is hidden."
        return " ".join([*reasons, fit, price])


def _percent(part: float) -> str:
    return f"{part:.0%}" if 0.01 < part < 0.99 else share(part)


def _occur(names: Names, where: str) -> str:
    return f"{listed([short(one_line(name)) for name in names])} occur{'s' * (len(names) == 1)} {where}."


def best_reshapings(
    variants: Variants, model_of: Callable[[Variants, Progress], ProcessTree], progress: Progress = unwatched
) -> list[Outcome]:
    """Return the reshapings that clearly improve the model that `model_of` gives for a log, best first."""

    def outcome(reshaping: Reshaping, turn: int) -> Outcome:
        log = apply_filters(EventLog("", variants), reshaping.filters).variants
        tree = model_of(log, lambda done: progress((turn + done) / (MOST_TRIED + 1)))
        return Outcome.of(reshaping, variants, log, tree)

    if not (candidates := _candidates(variants, False, lambda: progress(0))):
        return []
    now = outcome(Reshaping(), 0)
    if now.fitting_share >= WELL_FITTING and any(each.hide for each in candidates):
        candidates = _candidates(variants, True, lambda: progress(1 / (MOST_TRIED + 1)))
    tried = [outcome(each, turn) for turn, each in enumerate(candidates[:MOST_TRIED], 1)]
    good = sorted((each for each in tried if _is_better(each, now)), key=lambda each: -each.worth)
    return [each for each in good if not any(_is_needless(each, other) for other in good)]


def _is_better(outcome: Outcome, now: Outcome) -> bool:
    """Tell whether the gain pays for the hidden events, and is no chance.

    Two searches for a poor model differ more than two for a good one. A split gains nothing unless its parts are used.
    """
    price = HIDING_PRICE * now.fitting_share * outcome.hidden_share  # The more cases fit, the less is hiding needed.
    tasks = Counter(map(original_activity, outcome.tree.activities))
    return (
        outcome.worth - price >= now.worth + max(LEAST_GAIN, (1 - now.accuracy.f_score) / 4)
        and outcome.fitting_share >= now.fitting_share - LEAST_GAIN
        and all(tasks[name] > 1 for name in outcome.reshaping.split)
    )


def _is_needless(outcome: Outcome, other: Outcome) -> bool:
    """Tell whether `other` is about as good with only some of the changes."""
    is_part = all(set(fewer) <= set(more) for fewer, more in zip(other.reshaping, outcome.reshaping, strict=True))
    return other is not outcome and is_part and outcome.worth < other.worth + LEAST_GAIN


def _candidates(variants: Variants, fits_well: bool, may_cancel: Callable[[], None]) -> list[Reshaping]:
    """List the reshapings that are worth a refinement, the most promising first."""
    log = variants.project(most_frequent(variants, SCREENED_ACTIVITIES))
    hide = _roaming(log, fits_well)
    splits = _promising_splits(log, hide, may_cancel)
    further = _promising_splits(_without(log, hide), (), may_cancel) if hide else []
    candidates = [
        Reshaping(hide),
        *(Reshaping(split=names) for names in splits[:1]),
        Reshaping(hide[:1]),
        Reshaping(hide[:-1]),
        *(Reshaping(hide, names) for names in further[:1]),
        *(Reshaping(split=names) for names in splits[1:]),
    ]
    return [each for each in dict.fromkeys(candidates) if each.filters]


def _roaming(log: Variants, fits_well: bool) -> Names:
    """Return the activities that occur almost anywhere, by falling disorder: their events times their entropy.

    Unlike a step of the backbone, each has many different neighbours, is found on both sides of several common
    activities, and seldom starts its cases. That holds for parallel steps too, so a further sign is needed: the
    activity repeats, or it meets most of the others. Where the model fits well, both are needed.
    """
    disorders: dict[str, float] = {}
    rest, most = log, ((log.case_frequencies >= COMMON * log.case_count).sum() - 1) // 2
    while len(disorders) < most:
        relations, cases = count_relations(rest), rest.case_frequencies
        direct, events = relations.direct, relations.frequencies
        entropies, is_common = np.array([_entropy(direct), _entropy(direct.T)]), cases >= COMMON * rest.case_count
        on_both_sides = np.minimum(direct, direct.T) >= np.maximum(3, 0.01 * cases[:, None])
        met = (on_both_sides & is_common & ~np.eye(len(events), dtype=bool)).sum(axis=1)
        repeats, meets_most = events > 1.2 * cases, 2 * met >= is_common.sum()
        roams = is_common & (entropies.min(axis=0) >= LEAST_ENTROPY) & (met >= 3) & (2 * relations.starts < cases)
        roams &= repeats & meets_most if fits_well else repeats | meets_most
        roams &= rest.event_count - events >= (1 - MOST_HIDDEN) * log.event_count
        disorder = roams * events * entropies.sum(axis=0)
        if disorder.max() <= max(disorders.values(), default=0) / 4:
            break
        disorders[rest.activities[disorder.argmax()]] = disorder.max()
        rest = _without(log, tuple(disorders))
    return tuple(disorders)


def _entropy(counts: np.ndarray) -> np.ndarray:
    """Return the entropy of each row, in bits."""
    shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    return -(shares * np.log2(np.where(counts, shares, 1))).sum(axis=1)


def _without(log: Variants, names: Names) -> Variants:
    return log.project(np.array([name not in names for name in log.activities]))


def _promising_splits(log: Variants, roaming: Names, may_cancel: Callable[[], None]) -> list[Names]:
    """List the splits that improve PIM's own model, which is quick to mine: single ones, and pairs with the best."""
    log = sample(log, SCREENED_EVENTS)

    def worth(names: Names) -> float:
        may_cancel()
        split = split_variants(log, names)[0]
        if names and len(split.activities) == len(log.activities):
            return 0
        return Outcome.of(Reshaping(split=names), log, split, discover(split).tree).worth

    singles: dict[Names, float] = {(name,): worth((name,)) for name in log.activities if name not in roaming}
    enough, best = worth(()) + LEAST_GAIN, max(singles, key=singles.__getitem__, default=())
    if singles.get(best, 0) < enough:
        return []
    pairs = {best + other: worth(best + other) for other in singles if singles[other] and other != best}
    good = {names: value for names, value in singles.items() if value >= enough}
    good |= {names: value for names, value in pairs.items() if value >= singles[best] + LEAST_GAIN}
    return sorted(good, key=lambda names: -good[names])

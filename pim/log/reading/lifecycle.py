"""Making one event of a start and its complete."""

from collections.abc import Collection, Iterable

import numpy as np

from pim.log.reading.columns.vocabulary import (
    COMPLETES,
    FAILURES,
    OUTCOMES,
    RUNNING,
    STARTS,
    STEP_WORDS,
    WAITS,
    WITHDRAWALS,
    words_of,
)

# A COMPLETE may be a failure. A WITHDRAWAL is an event only where it ends a start, and a WAIT, such as schedule, never.
START, COMPLETE, OTHER, WITHDRAWAL, WAIT = range(5)

_KINDS = {
    **dict.fromkeys(STARTS | RUNNING, START),
    **dict.fromkeys(COMPLETES | OUTCOMES, COMPLETE),
    **dict.fromkeys(WITHDRAWALS, WITHDRAWAL),
    **dict.fromkeys(WAITS, WAIT),
}


def kinds_of(transitions: Iterable[str], opener: str | None = None) -> np.ndarray:
    """`opener` is the word for a start in a column whose words are not known. All its others then complete a step."""
    if opener:
        return np.array([START if transition == opener else COMPLETE for transition in transitions], np.int8)
    return np.array([_kind_of(transition) for transition in transitions], np.int8)


def is_failure(transition: str) -> bool:
    """Return whether a step that ends with this transition has failed, or was aborted or withdrawn."""
    return not (FAILURES | WITHDRAWALS).isdisjoint({*(words := words_of(transition)), "".join(words)})


def _kind_of(transition: str) -> int:
    words = words_of(transition)
    if len(words) > 1 and words[0] in STEP_WORDS and " " not in transition:
        words = words[1:]
    elif len(words) > 1 and words[0] in ("open", "closed") and "." in transition:  # BPAF: "Closed.Cancelled.Aborted"
        return WAIT if {"not", "suspended"} & set(words) else _KINDS.get(words[1], OTHER)
    return _KINDS.get("".join(words), OTHER)


def choose_mode(asked: str, kinds: Collection[int]) -> str:
    """`kinds` are those that the log has. Rows are merged wherever one step can have several."""
    if asked != "auto":
        return asked
    return "merge" if COMPLETE in kinds and (START in kinds or WAIT in kinds) else "ignore"


def merge(
    case: np.ndarray,
    activity: np.ndarray,
    kind: np.ndarray,
    instance: np.ndarray | None = None,
    times: np.ndarray | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """Mark the rows that stay events, and return the row of each one's start, or -1.

    Rows are sorted by case, time and file order. A complete takes the start of its instance (-1 for none), or else the
    earliest open start of its activity. With `times`, a start counts as open for a complete of the very same time.
    A withdrawal is paired like a complete.
    """
    start_row = np.full(len(kind), -1)
    waiting = (kind != OTHER) & (kind != WAIT)
    group = case.astype(np.int64) * (int(activity.max(initial=0)) + 1) + activity
    for keys in ([instance, group], [group]) if instance is not None else ([group],):
        rows = np.flatnonzero(waiting & (keys[0] >= 0))
        ties = [] if times is None else [kind[rows], times[rows]]
        rows = rows[np.lexsort([*ties, *(key[rows] for key in keys)])]
        first = np.ones(len(rows), bool)
        first[1:] = np.any([key[rows[1:]] != key[rows[:-1]] for key in keys], axis=0)
        starts, completes = _first_in_first_out(kind[rows] == START, first)
        start_row[rows[completes]] = rows[starts]
        waiting[rows[starts]] = waiting[rows[completes]] = False
    return (waiting & (kind == START)) | (kind == COMPLETE) | (start_row >= 0), start_row


def _first_in_first_out(is_start: np.ndarray, first: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the places of paired starts and completes, within the groups that begin where `first` is set."""
    group, begins = np.cumsum(first) - 1, np.flatnonzero(first)

    def running(values: np.ndarray) -> np.ndarray:
        total = np.cumsum(values)
        return total - (total - values)[begins][group]

    # A complete finds no open start just when it takes the balance to a new low below zero.
    # Each group is shifted below those before it, so that one running minimum serves all.
    shift = group * (2 * len(first) + 1)
    low = np.minimum(np.minimum.accumulate(running(np.where(is_start, 1, -1)) - shift) + shift, 0)
    paired = ~is_start & (low == np.where(first, 0, np.roll(low, 1)))
    pairs = np.bincount(group[paired], minlength=len(begins))
    return np.flatnonzero(is_start & (running(is_start.astype(np.int64)) <= pairs[group])), np.flatnonzero(paired)

"""The cases that a replay plays, as moves of tokens from one visit of a node to the next.

A move is one hop of one case. A visit is where moves meet: at the start, an event, an AND split or join, or the end.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pim.conformance.tree.hops import HEAD, TAIL
from pim.conformance.tree.net import BLOCK, SINK, SOURCE, Net
from pim.explanation.replay import LogReplay
from pim.log.variants import offsets_of, positions

MOST_CASES, MOST_MOVES = 10_000, 250_000  # a larger log plays a sample


@dataclass(frozen=True, eq=False)
class Moves:
    """Case c makes the moves `offsets[c]:offsets[c + 1]`, each listed after all that it waits for."""

    variants: np.ndarray  # per case
    cases: np.ndarray | None  # per case, its index in the log; None where only the variants were kept
    offsets: np.ndarray
    hops: np.ndarray  # per move, its row in the overlay's hops
    origins: np.ndarray  # per move, the visit that it leaves
    goals: np.ndarray  # per move, the visit that it reaches

    @property
    def visit_count(self) -> int:
        return 2 * len(self.hops)

    @cached_property
    def owners(self) -> np.ndarray:
        """Return the case of each move."""
        return np.repeat(np.arange(len(self.variants)), np.diff(self.offsets))

    @property
    def starts(self) -> np.ndarray:
        """Return the first visit of each case."""
        return self.origins[self.offsets[:-1]]

    @property
    def ends(self) -> np.ndarray:
        return self.goals[self.offsets[1:] - 1]

    @cached_property
    def rounds(self) -> list[np.ndarray]:
        """Return the first move of every case, then the second, and so on. Moves of one round share no visit."""
        places = np.arange(len(self.hops)) - self.offsets[self.owners]
        return np.split(np.argsort(places, kind="stable"), np.cumsum(np.bincount(places))[:-1])


def moves_of(replay: LogReplay, most_cases: int = MOST_CASES, most_moves: int = MOST_MOVES) -> Moves:
    """Return the moves of all cases, or of a random sample if they are too many. The sample is the same every time."""
    hop_offsets, counts = replay.conformance.overlay.hops.offsets, replay.variants.counts
    total, lengths, stops = replay.variants.case_count, np.diff(hop_offsets), np.cumsum(counts)
    drawn = np.random.default_rng(0).choice(total, min(total, most_cases), replace=False)
    within = np.cumsum(lengths[stops.searchsorted(drawn, "right")]).searchsorted(most_moves, "right")
    drawn = drawn[: max(within, 1)]  # still shuffled, so that no variant's tokens lie on top of all others
    variants = stops.searchsorted(drawn, "right")
    cases = replay.cases_of(np.arange(len(counts)))[drawn] if replay.log.cases else None
    hops = positions(hop_offsets[variants], lengths[variants])
    visits = _visits(replay.conformance.alignments.net, replay.rows[hops])
    return Moves(variants, cases, offsets_of(lengths[variants]), hops, *visits)


def _visits(net: Net, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the visit that each move leaves and the one that it reaches, which has the number of that move.

    No move reaches a start, and several reach a join. These come after the others, by the move that leaves them.
    """
    tails, heads, count = rows[:, TAIL], rows[:, HEAD], len(rows)
    origins, goals = np.arange(count) - 1, np.arange(count)
    firsts = np.flatnonzero(tails == net.regions[0, SOURCE])
    origins[firsts] = count + firsts
    for source, sink, block in net.regions[1:, [SOURCE, SINK, BLOCK]].tolist():
        entries, exits = np.flatnonzero(heads == block), np.flatnonzero(tails == block)
        opening, closing = np.flatnonzero(tails == source), np.flatnonzero(heads == sink)
        origins[opening] = entries[entries.searchsorted(opening) - 1]
        goals[closing] = count + exits[exits.searchsorted(closing)]
        origins[exits] = count + exits
    return origins, goals

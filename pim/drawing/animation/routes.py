"""Where tokens go in a picture, which draws the whole model but only some of the detours."""

from typing import NamedTuple

import numpy as np

from pim.conformance.detour_search import NONE
from pim.conformance.overlay import BLUE, path_id
from pim.conformance.selection import Selection
from pim.conformance.tree.hops import HEAD, TAIL
from pim.conformance.ways import way
from pim.drawing.animation.moves import Moves
from pim.explanation.replay import LogReplay


class TokenRoute(NamedTuple):
    """A token's way between two nodes. At an activity that has no box, it stays beside the last node that it left."""

    source: str
    target: str
    lines: list[str]  # its flows, through every branch of the blocks on them, or its yellow path, if that is drawn
    detour: bool
    activity: str | None  # the one that it leads to
    from_aside: bool = False
    to_aside: bool = False


def routes_of(replay: LogReplay, moves: Moves, selection: Selection) -> tuple[list[TokenRoute], np.ndarray]:
    """Return the distinct routes, and for each move the number of its route."""
    overlay, detours = replay.conformance.overlay, replay.conformance.detours
    tails, heads = replay.rows[moves.hops][:, [TAIL, HEAD]].T
    # Places are the overlay's nodes, then the folds.
    ids = [*overlay.node_ids, *detours.folds]
    is_drawn = np.array([place < overlay.model_nodes or id in selection.boxes for place, id in enumerate(ids)])
    sources, targets = overlay.node_out[tails], overlay.node_in[heads]
    folds = detours.hop_folds[moves.hops]
    folded = (folds != NONE) & is_drawn[len(overlay.node_ids) + folds]
    sources, targets = (
        np.where(folded & (nodes >= overlay.model_nodes), len(overlay.node_ids) + folds, nodes)
        for nodes in (sources, targets)
    )
    # A move from an activity comes straight after the move to it, so the last drawn source is in the same branch.
    last_drawn = sources[np.maximum.accumulate(np.where(is_drawn[sources], np.arange(len(sources)), 0))]
    columns, sizes = (tails, heads, last_drawn, targets), (len(overlay.node_in),) * 2 + (len(ids),) * 2
    _, examples, numbers = np.unique(np.ravel_multi_index(columns, sizes), return_index=True, return_inverse=True)
    graph, net = replay.conformance.graph, replay.conformance.alignments.net
    drawn_paths = {path.id for path in selection.paths}

    def route(move: int) -> TokenRoute:
        source, target = ids[last_drawn[move]], ids[targets[move]]
        activity = overlay.node_labels[overlay.node_in[heads[move]]]
        if overlay.hop_paths[moves.hops[move]] == BLUE:
            flows = [graph.flows[flow].id for flow in way(net, tails[move], heads[move])]
            return TokenRoute(source, target, flows, False, activity)
        from_aside, to_aside = not is_drawn[sources[move]], not is_drawn[targets[move]]
        path = path_id(ids[sources[move]], target)
        lines = [path] if path in drawn_paths else []
        return TokenRoute(source, source if to_aside else target, lines, True, activity, from_aside, to_aside)

    return [route(move) for move in examples.tolist()], numbers

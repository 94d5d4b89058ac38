"""A slider move and refinement, beside pm4py's miners. Times leave out imports and kernel loading."""

import contextlib
import io
import warnings
from collections.abc import Sequence
from functools import partial
from statistics import geometric_mean, median
from typing import Any

import pim
from benchmarks.measuring import Work, header, in_turns, measure, milliseconds, ratio, row, seconds
from benchmarks.public_logs import read_public
from pim.refinement import search_family
from pim.session.default_top_k import OPENING_TOP_K

# All activities are in, so these are the dearest positions.
PERCENTILES = (99.9, 99.5, 99.2, 99, 98)


def slider_move(log: "pim.EventLog", percentile: float) -> None:
    tree = pim.discover(log, percentile, refine=False)
    pim.draw(tree, pim.align(log, tree))


def slider_moves(log: "pim.EventLog") -> Work:
    slider_move(log, 100)
    return lambda: {"move": median(seconds(partial(slider_move, log, percentile)) for percentile in PERCENTILES)}


def as_frame(log: "pim.EventLog") -> Any:
    import numpy as np
    import pandas as pd

    variants, cases = log.variants, log.cases
    traces = [variants.trace(variant) for variant in range(len(variants))]
    return pd.DataFrame(
        {
            "case:concept:name": np.repeat(cases.ids, np.diff(cases.offsets)),
            "concept:name": [activity for variant in cases.variant.tolist() for activity in traces[variant]],
            "time:timestamp": pd.to_datetime(cases.completed, utc=True),
        }
    )


def of_pm4py(function: str, *arguments: Any, **options: Any) -> Work:
    import pm4py

    def work() -> dict[str, float]:
        with warnings.catch_warnings(action="ignore"), contextlib.redirect_stderr(io.StringIO()):
            getattr(pm4py, function)(*arguments, **options)
        return {}

    return work


def imf(log: "pim.EventLog") -> Work:
    return of_pm4py("discover_process_tree_inductive", as_frame(log), noise_threshold=0.2)


def split_miner(log: "pim.EventLog") -> Work:
    return of_pm4py("discover_bpmn_split_miner", as_frame(log))


def sliders(names: Sequence[str]) -> None:
    header("Log", "Slider move", "pm4py's IMf", "Ratio", "Peak memory", "IMf's")
    ratios = []
    for name in names:
        log = read_public(name)
        ours, theirs = measure(slider_moves, log), measure(imf, log)
        ratios.append(theirs["seconds"] / ours["move"])
        memory = (f"{run['GB'] * 1000:.0f} MB" for run in (ours, theirs))
        row(name, milliseconds(ours["move"]), milliseconds(theirs["seconds"]), ratio(ratios[-1]), *memory)
    row("Geometric mean", "", "", f"**{ratio(geometric_mean(ratios))}**", "", "")


def _drag(log: "pim.EventLog", refine: bool) -> None:
    """Go down both sliders from where a log opens, and mine, align and draw at each stop."""
    top_k = min(OPENING_TOP_K, len(log.variants.activities))
    for position in (*((99.5, top_k - step) for step in range(5)), *((each, top_k) for each in (99, 98, 95, 90, 80))):
        tree = pim.discover(log, *position, refine=refine)
        pim.draw(tree, pim.align(log, tree))


def refinement(names: Sequence[str]) -> None:
    header("Log", "The one search", "pm4py's Split Miner", "Takes", "A later slider move, against a plain one")
    ratios, moves = [], []
    for name in names:
        log = read_public(name)
        _drag(log, refine=True)  # loads the kernels, and makes the search that `pim.discover` keeps
        ours, theirs = in_turns(partial(search_family, log.variants), split_miner(log), rounds=3)
        refined, plain = in_turns(partial(_drag, log, True), partial(_drag, log, False), rounds=3)
        ratios.append(ours / theirs)
        moves.append(refined / plain)
        row(name, milliseconds(ours), milliseconds(theirs), ratio(ratios[-1]), ratio(moves[-1]))
    row("Geometric mean", "", "", *(f"**{ratio(geometric_mean(each))}**" for each in (ratios, moves)))

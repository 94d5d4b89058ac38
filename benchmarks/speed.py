"""A slider move, discovery, alignment and reading, each beside pm4py. Times leave out imports and kernel loading."""

import contextlib
import io
import warnings
from statistics import geometric_mean, median
from typing import Any

import pim
from benchmarks.measuring import Work, header, measure, row, seconds
from benchmarks.public_logs import NAMES, lifecycle_of, log_file, read_public

# The API keeps no results, and these differ all the same. All activities are in, so they are the dearest positions.
PERCENTILES = (99.9, 99.5, 99.2, 99, 98)


def slider_moves(log: "pim.EventLog") -> Work:
    def move(percentile: float) -> None:
        tree = pim.discover(log, percentile)
        pim.draw(tree, pim.align(log, tree))

    def work() -> dict[str, float]:
        moves = [seconds(lambda at=percentile: move(at)) for percentile in PERCENTILES]
        discoveries = [seconds(lambda at=percentile: pim.discover(log, at - 0.05)) for percentile in PERCENTILES]
        return {"move": median(moves), "discovery": median(discoveries)}

    move(100)
    return work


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


def tree_aligner(log: "pim.EventLog", tree: "pim.ProcessTree") -> Work:
    return of_pm4py("conformance_diagnostics_alignments", as_frame(log), pim.to_pm4py(tree), multi_processing=False)


def read_xes(name: str) -> Work:
    return of_pm4py("read_xes", str(log_file(name)), variant="iterparse")


def read_log(name: str) -> Work:
    read = pim.read_log

    def work() -> dict[str, float]:
        read(log_file(name), lifecycle=lifecycle_of(name))
        return {}

    return work


def milliseconds(time: float) -> str:
    return f"{time * 1000:,.{int(time < 0.01)}f} ms"


def sliders() -> None:
    header("Log", "Slider move", "IMf", "Ratio", "Discovery", "Split Miner", "Ratio to the faster", "Memory", "IMf's")
    ratios = []
    for name in NAMES:
        log = read_public(name)
        ours, first, second = (measure(miner, log) for miner in (slider_moves, imf, split_miner))
        ratios.append((first["seconds"] / ours["move"], min(first["seconds"], second["seconds"]) / ours["discovery"]))
        row(
            name,
            *map(milliseconds, (ours["move"], first["seconds"])),
            f"{ratios[-1][0]:.0f}x",
            *map(milliseconds, (ours["discovery"], second["seconds"])),
            f"{ratios[-1][1]:.0f}x",
            *(f"{run['GB'] * 1000:.0f} MB" for run in (ours, first)),
        )
    move, discovery = (f"**{geometric_mean(column):.0f}x**" for column in zip(*ratios, strict=True))
    row("Geometric mean", "", "", move, "", "", discovery, "", "")


def alignment_and_reading() -> None:
    header("Step", "PIM Explorer", "pm4py", "Ratio")
    log = read_public("sepsis")
    tree = pim.discover(log)
    aligned = median(seconds(lambda: pim.align(log, tree)) for _ in range(5))
    ours, theirs = measure(read_log, "bpic12"), measure(read_xes, "bpic12")
    for step, own, other in (
        ("Exact alignments on sepsis", aligned, measure(tree_aligner, log, tree)["seconds"]),
        ("Reading bpic12.xes.gz", ours["seconds"], theirs["seconds"]),
    ):
        row(step, milliseconds(own), milliseconds(other), f"{other / own:,.1f}x")
    memory = (f"{run['GB'] * 1000:.0f} MB" for run in (ours, theirs))
    row("Its peak memory", *memory, f"{ours['GB'] / theirs['GB']:.0%}")


def approximation_and_refinement() -> None:
    header("Log", "Least cost", "Linear-time cost", "More", "All cases exact", "Slider move", "Refinement")
    for name in (*NAMES, "bpic15_1"):
        log = read_public(name)
        tree = pim.discover(log)
        exact, visual = pim.align(log, tree), pim.align(log, tree, approximate=True)
        move = seconds(lambda log=log: pim.draw(model := pim.discover(log), pim.align(log, model)))
        refining = seconds(lambda log=log: pim.discover(log, refine=True))
        more = f"{visual.cost / exact.cost - 1:.2%}"
        row(
            name,
            f"{exact.cost:,}",
            f"{visual.cost:,}",
            more,
            "yes" if exact.exact else "no",
            milliseconds(move),
            f"{refining:.1f} s",
        )


def main() -> None:
    sliders()
    alignment_and_reading()
    approximation_and_refinement()


if __name__ == "__main__":
    main()

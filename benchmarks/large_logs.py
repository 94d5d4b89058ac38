"""Time and memory on simulated logs the size of the paper's largest, and ten times that.

    python benchmarks/large_logs.py FOLDER [--cases N] [--cap SECONDS] [--csv]

The logs are written to FOLDER once and then reused. Each measurement has a process of its own; its time leaves out
imports and kernel loading for both tools, and its memory is the whole process's peak.
"""

import argparse
import multiprocessing
import resource
import statistics
import sys
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path

PAPER_CASES = 616_717
TOP_K = 20  # what the app opens with
SLIDER_MOVES = ((99, 20), (98, 20), (95, 20), (90, 20), (80, 20), (99.5, 10), (99.5, 30), (99.5, None))

Figures = dict[str, float]
Work = Callable[[], Figures]


def generate(path: Path, cases: int) -> Work:
    from pim.log.samples.industrial import write_industrial_log

    def work() -> Figures:
        write_industrial_log(path, cases)
        return {}

    return work


def first_model(path: Path) -> Work:
    import pim
    from pim.compiling import warm_up

    def work() -> Figures:
        log = pim.read_log(path)
        pim.discover(log)
        variants = log.variants
        return {"cases": variants.case_count, "events": variants.event_count, "variants": len(variants)}

    warm_up()
    return work


def first_model_of_pm4py(path: Path) -> Work:
    import pandas as pd
    import pm4py

    def work() -> Figures:
        frame = pd.read_parquet(path, columns=["Case ID", "Activity", "Timestamp"])
        frame = pm4py.format_dataframe(frame, case_id="Case ID", activity_key="Activity", timestamp_key="Timestamp")
        pm4py.discover_process_tree_inductive(frame, noise_threshold=0.2)
        return {}

    return work


def slider_moves(path: Path) -> Work:
    import pim
    from pim.compiling import warm_up

    def move(percentile: float, top_k: int | None) -> tuple[float, float]:
        start = time.perf_counter()
        tree = pim.discover(log, percentile, top_k)
        pim.draw(tree)
        model = time.perf_counter() - start
        pim.draw(tree, pim.align(log, tree))
        return model, time.perf_counter() - start

    def work() -> Figures:
        models, overlays = zip(*(move(*sliders) for sliders in SLIDER_MOVES), strict=True)
        return {
            "model": statistics.median(models),
            "slowest model": max(models),
            "overlay": statistics.median(overlays),
            "slowest overlay": max(overlays),
        }

    warm_up()
    log = pim.read_log(path)
    move(99.5, TOP_K)
    return work


def _child(pipe: Connection, prepare: Callable[..., Work], arguments: tuple) -> None:
    work = prepare(*arguments)
    pipe.send("ready")
    wall, cpu = time.perf_counter(), time.process_time()
    figures = work()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    pipe.send(figures | {"seconds": time.perf_counter() - wall, "cpu": time.process_time() - cpu, "GB": peak / 1e9})


def measure(prepare: Callable[..., Work], *arguments: object, cap: float | None = None) -> Figures | None:
    """Run the work that `prepare` returns in a new process. None if it was stopped at the cap."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    child = context.Process(target=_child, args=(theirs, prepare, arguments))
    child.start()
    theirs.close()
    try:
        ours.recv()
        return ours.recv() if ours.poll(cap) else None
    finally:
        child.kill()
        child.join()


def read_and_mine(folder: Path, cases: int, suffix: str) -> tuple[Path, Figures]:
    path = folder / f"p2p-{cases}{suffix}"
    if not path.exists():
        measure(generate, path, cases)
    run = measure(first_model, path)
    print(
        f"{path.name}: {run['cases']:,} cases, {run['events']:,} events, {run['variants']:,} variants; "
        f"read and first model in {run['seconds']:.1f} s ({run['cpu']:.1f} s of CPU), {run['GB']:.2f} GB"
    )
    return path, run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--cases", type=int, default=PAPER_CASES, help="cases in the smaller log")
    parser.add_argument("--cap", type=float, default=300, help="seconds after which pm4py is stopped")
    parser.add_argument("--csv", action="store_true", help="also read the smaller log as CSV")
    given = parser.parse_args()
    given.folder.mkdir(parents=True, exist_ok=True)

    path, small = read_and_mine(given.folder, given.cases, ".parquet")
    if rival := measure(first_model_of_pm4py, path, cap=given.cap):
        print(f"  pm4py's read and IMf: {rival['seconds']:.1f} s, {rival['GB']:.2f} GB")
        print(f"  {rival['seconds'] / small['seconds']:.1f}x faster (target: 20x, in 1.5 GB)")
    else:
        print(f"  pm4py's read and IMf: stopped at the cap of {given.cap:g} s")
        print(f"  more than {given.cap / small['seconds']:.1f}x faster (target: 20x, in 1.5 GB)")

    moves = measure(slider_moves, path)
    for stage, target in (("model", 1), ("overlay", 3)):
        print(
            f"  slider move to {stage}: median {moves[stage]:.2f} s, slowest of {len(SLIDER_MOVES)} "
            f"{moves[f'slowest {stage}']:.2f} s (target: about {target} s)"
        )

    _, large = read_and_mine(given.folder, 10 * given.cases, ".parquet")
    print(f"  {large['seconds'] / small['seconds']:.1f}x the time of the smaller log (target: at most 12x, in 6 GB)")
    if given.csv:
        read_and_mine(given.folder, given.cases, ".csv")


if __name__ == "__main__":
    main()

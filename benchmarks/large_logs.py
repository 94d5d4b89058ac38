"""Time and memory on simulated logs the size of the paper's largest, and ten times that.

    python -m benchmarks.large_logs [FOLDER] [--cases N] [--cap SECONDS]

The logs (2 GB) are written to FOLDER once and then reused. Each measurement has a process of its own; its time leaves
out imports and kernel loading for both tools, and its memory is the whole process's peak. The first row is the median
of three runs.
"""

import argparse
import statistics
import sys
import tempfile
import time
from pathlib import Path

import pim
from benchmarks.measuring import Figures, Work, header, measure, row
from pim.log.samples.industrial import PAPER_CASES, write_industrial_log

FOLDER = Path(tempfile.gettempdir()) / "pim-large-logs"
CAP_SECONDS = 240
TOP_K = 20  # what the app opens with
SLIDER_MOVES = ((99, 20), (98, 20), (95, 20), (90, 20), (80, 20), (99.5, 10), (99.5, 30), (99.5, None))


def generate(path: Path, cases: int) -> Work:
    def work() -> Figures:
        write_industrial_log(path, cases)
        return {}

    return work


def first_model(path: Path) -> Work:
    from pim.compiling import warm_up

    def work() -> Figures:
        log = pim.read_log(path)
        pim.discover(log, refine=False)
        variants = log.variants
        assert log.cases, "only the variants were kept"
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
    from pim.compiling import warm_up

    def move(percentile: float, top_k: int | None) -> tuple[float, float]:
        start = time.perf_counter()
        tree = pim.discover(log, percentile, top_k, refine=False)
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


def log_file(folder: Path, cases: int, suffix: str) -> Path:
    path = folder / f"p2p-{cases}{suffix}"
    if not path.exists():
        print(f"Writing {path}", file=sys.stderr)
        measure(generate, path, cases)
    return path


def reading_row(kind: str, run: Figures, ratio: str) -> None:
    log = f"{run['events'] / 1e6:.1f} million events, {run['variants']:,} variants, {kind}"
    row(log, "read and first model", f"{run['seconds']:.1f} s", f"{run['GB']:.2f} GB", ratio)


def main(folder: Path = FOLDER, cases: int = PAPER_CASES, cap: float = CAP_SECONDS) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    parquet, csv = (log_file(folder, cases, suffix) for suffix in (".parquet", ".csv"))
    tenfold = log_file(folder, 10 * cases, ".parquet")
    header("Log", "Step", "Time", "Peak memory", "Ratio")

    rival = measure(first_model_of_pm4py, parquet, cap=cap)
    small = sorted((measure(first_model, parquet) for _ in range(3)), key=lambda run: run["seconds"])[1]
    ratio = f"{rival['seconds'] / small['seconds']:.1f}x" if rival else f"over {cap / small['seconds']:.1f}x"
    reading_row("Parquet", small, f"{ratio} faster than pm4py")
    spent = (f"{rival['seconds']:.1f} s", f"{rival['GB']:.2f} GB") if rival else ("stopped at the cap", "")
    row("the same", f"pm4py's read and IMf, capped at {cap:g} s", *spent, "")

    moves = measure(slider_moves, parquet)
    for stage in ("model", "overlay"):
        times = f"median {moves[stage]:.2f} s, slowest of {len(SLIDER_MOVES)} {moves[f'slowest {stage}']:.2f} s"
        row("the same", f"slider move to the {stage}", times, "", "")

    for kind, path in (("CSV", csv), ("Parquet", tenfold)):
        run = measure(first_model, path)
        reading_row(kind, run, f"{run['seconds'] / small['seconds']:.1f}x the time of the first row")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, nargs="?", default=FOLDER)
    parser.add_argument("--cases", type=int, default=PAPER_CASES, help="cases in the smaller log")
    parser.add_argument("--cap", type=float, default=CAP_SECONDS, help="seconds after which pm4py is stopped")
    main(**vars(parser.parse_args()))

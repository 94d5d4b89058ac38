"""How long a sweep of both sliders takes on each public log, beside mining and measuring one model."""

import statistics
import time
from collections.abc import Sequence

from benchmarks.measuring import header, row, seconds
from benchmarks.public_logs import read_public
from pim.compiling import warm_up
from pim.discovery.miner import discover
from pim.evaluation.measures import tree_accuracy
from pim.evaluation.sweep import Sweep
from pim.log.variants import Variants


def sweep_row(name: str, variants: Variants) -> None:
    one = statistics.median(seconds(lambda: tree_accuracy(variants, discover(variants).tree)) for _ in range(3))
    sweep, ticks = Sweep(variants), []
    began, cpu_began = time.perf_counter(), time.process_time()
    points = sweep.run(lambda _: ticks.append(time.perf_counter() - began))
    times = (f"{value:.2f} s" for value in (ticks[0], ticks[-1], time.process_time() - cpu_began))
    row(name, len(sweep.settings), len(points), *times, f"{ticks[-1] / one:.0f}×")


def main(names: Sequence[str]) -> None:
    warm_up()
    header("Log", "Settings", "Models", "First point", "Sweep", "CPU time", "Against one model")
    for name in names:
        sweep_row(name, read_public(name).variants)

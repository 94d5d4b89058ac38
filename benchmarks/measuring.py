"""Running one measurement in a process of its own, and printing results as Markdown."""

import multiprocessing
import re
import resource
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from statistics import median

Figures = dict[str, float]
Work = Callable[[], Figures]


def measure(prepare: Callable[..., Work], *arguments: object, cap: float | None = None) -> Figures | None:
    """Run the work that `prepare` returns. Adds its "seconds" and the process's peak "GB"; None if it hits the cap."""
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


def _child(pipe: Connection, prepare: Callable[..., Work], arguments: tuple) -> None:
    work = prepare(*arguments)
    pipe.send("ready")
    start = time.perf_counter()
    figures = work()
    pipe.send(figures | {"seconds": time.perf_counter() - start, "GB": _peak_bytes() / 1e9})


def _peak_bytes() -> int:
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, getrusage would also count the parent's peak
        return 1024 * int(re.findall(r"VmHWM:\s*(\d+)", status.read_text())[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def in_turns(*actions: Callable[[], object], rounds: int = 5) -> list[float]:
    """The median seconds of each action. They take turns, so that a change in the machine's speed meets them all."""
    times = [[seconds(action) for action in actions] for _ in range(rounds)]
    return [median(column) for column in zip(*times, strict=True)]


def milliseconds(time: float) -> str:
    return f"{time * 1000:,.{1 if time < 0.01 else 0}f} ms"


def ratio(value: float) -> str:
    return f"{value:,.{2 if value < 2 else 1 if value < 20 else 0}f}x"


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")

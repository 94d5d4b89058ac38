"""pm4py's miners, run in a child process so that they can be stopped."""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import IO, Any, NamedTuple, Self

from pim.base.errors import InputError
from pim.base.progress import Progress
from pim.log.variants import Variants
from pim.model.diagram import Model

TIME_LIMIT = 120.0  # seconds for one model
START_LIMIT = 120.0  # seconds to import pm4py, which do not count against the miner
TICK = 0.1


class Rival(NamedTuple):
    title: str
    parameter: str
    default: float
    help: str


RIVALS = {
    "imf": Rival("IMf", "noise threshold", 0.2, "Higher values leave out more of the rare behaviour."),
    "split_miner": Rival("Split Miner", "filter η", 0.4, "Higher values keep fewer edges. ε stays at 0.1."),
}


class RivalFailed(InputError):
    """A rival gave no model: it ran out of time, crashed, or returned something that is not supported."""


def check_parameter(rival: str, value: float) -> None:
    if not 0 <= value <= 1:
        title, name, *_ = RIVALS[rival]
        raise InputError(f"The {name} of {title} must be a number from 0 to 1, not {value!r}.")


class RivalProcess:
    """Keeps one child for many runs, as pm4py is slow to import. It ends with the `with` block or its parent."""

    def __init__(self, progress: Progress | None = None) -> None:
        """`progress` gets the share of the time limit that is used up, and may raise to cancel."""
        self._progress = progress or (lambda _: None)
        self._child: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    def mine(
        self, variants: Variants, rival: str, parameter: float | None = None, time_limit: float = TIME_LIMIT
    ) -> tuple[Model, float]:
        """Return the model, and the seconds that the miner itself took."""
        title = RIVALS[rival].title
        parameter = RIVALS[rival].default if parameter is None else parameter
        check_parameter(rival, parameter)
        traces = [(variants.trace(variant), cases) for variant, cases in enumerate(variants.counts.tolist())]
        try:
            if self._child is None:
                self._start()
                self._receive(title, START_LIMIT)
            self._send((rival, parameter, traces))
            answer = self._receive(title, time_limit)
        except BaseException:
            self._stop()
            raise
        if isinstance(answer, str):
            raise RivalFailed(f"{title} failed on this log: {answer}")
        return answer

    def _start(self) -> None:
        self._child = subprocess.Popen(
            [sys.executable, "-m", f"{__name__}.worker"],
            cwd=Path(__file__).parents[3],  # importable under -m, and holds none of the user's modules
            env=os.environ | {"PYTHONHASHSEED": "0"},  # pm4py breaks ties in the order of its sets
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self._answers: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=_listen, args=[self._child.stdout, self._answers], daemon=True).start()

    def _send(self, request: object) -> None:
        assert self._child and self._child.stdin
        with contextlib.suppress(OSError):  # the child has died, which `_receive` reports
            pickle.dump(request, self._child.stdin)
            self._child.stdin.flush()

    def _receive(self, title: str, limit: float) -> Any:
        began = time.monotonic()
        while (used := time.monotonic() - began) < limit:
            self._progress(used / limit)
            with contextlib.suppress(queue.Empty):
                answer = self._answers.get(timeout=min(TICK, limit - used))
                if answer is None:
                    raise RivalFailed(f"{title} stopped without a result; it may have run out of memory.")
                return answer
        raise RivalFailed(f"{title} did not finish within the time limit of {limit:g} s.")

    def _stop(self) -> None:
        child, self._child = self._child, None
        if child and child.stdin:
            child.kill()
            child.wait()
            with contextlib.suppress(OSError):
                child.stdin.close()


def _listen(pipe: IO[bytes], answers: queue.SimpleQueue[Any]) -> None:
    with pipe, contextlib.suppress(EOFError, pickle.UnpicklingError):
        while True:
            answers.put(pickle.load(pipe))
    answers.put(None)

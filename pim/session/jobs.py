"""Long work on a thread of its own, with progress, that can be cancelled."""

import threading
from collections.abc import Callable, Hashable
from concurrent.futures import CancelledError, Future, wait
from typing import Any, Generic, TypeVar

from pim.base.progress import Progress

UNNOTICED = 0.3  # seconds for which a page waits for a job without a progress bar

Result = TypeVar("Result")


class Job(Generic[Result]):
    """Runs `work(progress)` at once, or when the job `after` has ended.

    After `cancel()`, the work's next call of `progress(fraction)` ends it.
    """

    def __init__(
        self, work: Callable[[Progress], Result], key: Hashable = None, after: "Job[Any] | None" = None
    ) -> None:
        self.key = key
        self.fraction = 0.0
        self.cancelled = False
        self._future: Future[Result] = Future()
        threading.Thread(target=self._run, args=[work, after], daemon=True).start()

    @property
    def done(self) -> bool:
        return self._future.done()

    def wait(self, seconds: float | None = None) -> bool:
        """Tell whether the work has ended, after waiting at most this long."""
        return bool(wait([self._future], seconds).done)

    def result(self) -> Result:
        """Wait for the result, or raise what the work raised."""
        return self._future.result()

    def cancel(self) -> None:
        self.cancelled = True

    def _progress(self, fraction: float) -> None:
        if self.cancelled:
            raise CancelledError
        self.fraction = min(max(float(fraction), 0.0), 1.0)

    def _run(self, work: Callable[[Progress], Result], after: "Job[Any] | None") -> None:
        try:
            if after:
                after.wait()
                self._progress(0)
            self._future.set_result(work(self._progress))
        except BaseException as error:
            self._future.set_exception(error)


class Jobs:
    """One visitor's jobs, at most one for each purpose."""

    def __init__(self) -> None:
        self._jobs: dict[str, Job[Any]] = {}

    def get(self, purpose: str) -> Job[Any] | None:
        return self._jobs.get(purpose)

    def run(self, purpose: str, key: Hashable, work: Callable[[Progress], Result], queued: bool = False) -> Job[Result]:
        """Return the job for this key, so a page can ask on every run. Another key cancels it and starts `work`.

        `queued` work waits for the cancelled job to end, so a drag does not keep a core busy for every position.
        """
        job = self._jobs.get(purpose)
        if job is None or job.key != key:
            self.drop(purpose)
            job = self._jobs[purpose] = Job(work, key, job if queued else None)
        return job

    def drop(self, purpose: str) -> None:
        """Cancel and forget a job, so that `run` starts it anew."""
        if job := self._jobs.pop(purpose, None):
            job.cancel()

    def forget(self, job: Job[Any]) -> None:
        """Drop this job, whatever its purpose."""
        for purpose in [purpose for purpose, each in self._jobs.items() if each is job]:
            self.drop(purpose)

    def __del__(self) -> None:
        for job in self._jobs.values():  # the visitor has left
            job.cancel()

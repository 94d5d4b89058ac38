"""The visitor's comparison, run in the background."""

import threading

from pim.base.progress import Progress
from pim.evaluation.comparison import Comparison, Miner, Origin, Row
from pim.session.jobs import Job
from pim.session.store import STORE, WAITING_TICK
from pim.session.workspace import Workspace

_turns = threading.Semaphore(2)  # each comparison can hold a process with pm4py in memory


def comparison_of(workspace: Workspace, origins: tuple[Origin, ...]) -> tuple[Comparison, Job[None]]:
    """Start it unless it has been started. Miners' rows are shared; failures and own models stay with the visitor."""
    variants, job = workspace.log.variants, workspace.jobs.get("comparison")
    last = job.key if job and isinstance(job.key, Comparison) and job.key.variants is variants else None
    if job and last and last.origins == origins:
        return last, job

    def share(row: Row) -> None:
        if isinstance(row.origin, Miner) and not row.rival_failed:
            STORE.put(("row", variants.fingerprint, row.origin), row)

    own = last.rows if last else {}
    known = [STORE.peek(("row", variants.fingerprint, origin)) or own.get(origin) for origin in origins]
    comparison = Comparison(variants, origins, filter(None, known), share)
    return comparison, workspace.jobs.run("comparison", comparison, lambda progress: _run_in_turn(comparison, progress))


def _run_in_turn(comparison: Comparison, progress: Progress) -> None:
    while not _turns.acquire(timeout=WAITING_TICK):
        comparison.activity = "Waiting for other visitors' comparisons"
        progress(0)
    try:
        comparison.run(progress)
    finally:
        _turns.release()

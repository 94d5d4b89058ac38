"""The visitor's comparison, run in the background."""

import threading
from dataclasses import replace

from pim.base.errors import InputError
from pim.base.progress import Progress
from pim.evaluation.comparison import Comparison, Miner, Origin, OwnModel, Row
from pim.session import results
from pim.session.jobs import Job
from pim.session.sources import Source
from pim.session.store import STORE, WAITING_TICK
from pim.session.workspace import Workspace

MOST_MODELS = 4

_turns = threading.Semaphore(2)  # each comparison can hold a process with pm4py in memory


def comparison_of(workspace: Workspace, origins: tuple[Origin, ...]) -> tuple[Comparison, Job[None]]:
    """Start the comparison unless it is under way. Miners' rows are shared, but not failures or own models."""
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


def compared_model(source: Source) -> OwnModel:
    key = "compared model", source.fingerprint, source.name
    return STORE.get(key, lambda _: OwnModel(source.name, *results.model_file(source).behaviour()))


def add_model(workspace: Workspace, name: str, content: bytes) -> None:
    """Give an uploaded model a row, or raise InputError."""
    models = workspace.view.compared_models
    if len(models) >= MOST_MODELS:
        raise InputError(f"At most {MOST_MODELS} of your own models can be compared at once; remove one first.")
    compared_model(source := workspace.keep_model(name, content))
    workspace.show(replace(workspace.view, compared_models=tuple(dict.fromkeys([*models, source]))))


def _run_in_turn(comparison: Comparison, progress: Progress) -> None:
    while not _turns.acquire(timeout=WAITING_TICK):
        comparison.activity = "Waiting for other visitors' comparisons"
        progress(0)
    try:
        comparison.run(progress)
    finally:
        _turns.release()

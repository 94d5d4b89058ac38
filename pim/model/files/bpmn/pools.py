"""Which of a file's processes is checked."""

from collections.abc import Collection
from xml.etree.ElementTree import Element

from pim.base.errors import InputError
from pim.base.wording import named, quoted
from pim.model.files.bpmn.tags import EVENTS, NODES, TASKS
from pim.model.files.elements import children, descendants
from pim.model.labels import matches


def pools_in(root: Element) -> dict[str, Element]:
    """Return the processes that have content, by the name of their pool.

    One that is only called by another is no pool.
    """
    processes = [process for process in children(root, "process") if children(process, *NODES)]
    if not processes:
        raise InputError("The BPMN file holds no process.")
    participants = {pool.get("processRef"): pool for pool in descendants(root, "participant")}
    called = {called_id(call) for call in descendants(root, "callActivity")} - participants.keys()
    pools: dict[str, Element] = {}
    for process in [process for process in processes if process.get("id") not in called] or processes:
        names = participants.get(process.get("id"), process).get("name"), process.get("name"), process.get("id")
        name = stem = next(filter(None, (" ".join((name or "").split()) for name in names)), "process")
        copy = 1
        while name in pools:
            copy += 1
            name = f"{stem} ({copy})"
        pools[name] = process
    return pools


def called_id(call: Element) -> str:
    return call.get("calledElement", "").rpartition(":")[2]


def choose_pool(pools: dict[str, Element], asked: str | None, activities: Collection[str], notes: list[str]) -> str:
    """Return the pool that is asked for by name or id, or else the one whose tasks match the log best."""
    if asked is not None:
        by_id = [name for name, process in pools.items() if process.get("id") == asked]
        found = [*matches([asked], pools).values(), *by_id]
        if not found:
            raise InputError(f"The model has no pool {quoted(asked)}, only {named(list(pools))}.")
        return found[0]
    busy = [name for name, process in pools.items() if descendants(process, *TASKS)] or list(pools)
    if len(busy) > 1 and not activities:
        raise InputError(f"The model has tasks in the pools {named(busy)}; keep one pool, with lanes if need be.")

    def fit(name: str) -> tuple[int, int, bool, int]:
        tasks, events = ({each.get("name", "") for each in descendants(pools[name], *tags)} for tags in (TASKS, EVENTS))
        in_tasks, in_either = (len(set(matches(names, activities).values())) for names in (tasks, tasks | events))
        return in_either, in_tasks, name in busy, -len(tasks) if in_tasks else len(tasks)

    best = max(pools, key=fit)
    if others := [name for name in busy if name != best]:
        notes.append(
            f"The pool {quoted(best)} is checked, as it matches the log best; --pool chooses {named(others, 'or')}."
        )
    return best

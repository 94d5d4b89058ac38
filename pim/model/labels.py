"""Matching the task names of a model with the activities of a log."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from unicodedata import normalize

from pim.base.wording import listed
from pim.model.diagram import Model
from pim.model.graph import FlowGraph
from pim.model.tree import ProcessTree, combine, leaf

_COMPLETE = re.compile(r"\+(complete)?$|\\+n ?complete$")  # as ProM 6 and ProM 5 write an event's type
NAMED = 5  # a note names at most this many tasks


def match_labels(model: Model, activities: Sequence[str]) -> tuple[Model, list[str]]:
    """Return the model with the log's spelling of its tasks, and notes on those that were respelled or not found.

    Editors wrap names over lines and ProM adds "+complete". A task takes an activity's name only if they differ in
    nothing but that and letter case, and if no other task or activity could be meant.
    """
    found = matches(model.activities, activities)
    names = {task: activity for task, activity in found.items() if task != activity}
    return _rename(model, names) if names else model, label_notes(model.activities, found)


def matches(names: Iterable[str], activities: Iterable[str]) -> dict[str, str]:
    """Return the activity that each name stands for, if any."""
    known = set(activities)
    unwrapped = {" ".join(activity.split()): activity for activity in sorted(known)}
    names = sorted(set(names))
    found = {name: name if name in known else unwrapped.get(" ".join(name.split())) for name in names}
    spare = _by_spelling(known - set(found.values()))
    for key, alike in _by_spelling(name for name in names if found[name] is None).items():
        if len({" ".join(name.split()) for name in alike}) == len(spare[key]) == 1:
            found |= dict.fromkeys(alike, spare[key][0])
    return {name: activity for name, activity in found.items() if activity is not None}


def label_notes(tasks: Collection[str], found: Mapping[str, str]) -> list[str]:
    """Return notes on the tasks that were respelled or are not in the log. `found` is what `matches` returned."""
    notes, missing = [], sorted(set(tasks) - found.keys())
    respelled = [task for task in sorted(set(tasks)) if found.get(task, task).split() != task.split()]
    if pairs := [f"{task!r} as {found[task]!r}" for task in respelled]:
        notes.append(f"Tasks were matched with activities that are spelled differently: {listed(pairs, most=NAMED)}.")
    if missing and len(missing) == len(set(tasks)):
        notes.append("No task of the model occurs in the log. Check the activity column and the lifecycle setting.")
    elif missing:
        notes.append(f"These tasks never occur in the log: {listed([repr(task) for task in missing], most=NAMED)}.")
    return notes


def _by_spelling(names: Iterable[str]) -> defaultdict[str, list[str]]:
    groups = defaultdict(list)
    for name in sorted(names):
        groups[" ".join(_COMPLETE.sub("", normalize("NFC", name).casefold()).split())].append(name)
    return groups


def _rename(model: Model, names: dict[str, str]) -> Model:
    if isinstance(model, ProcessTree):
        return _rename_tree(model, names)
    nodes = tuple(node._replace(label=names.get(node.label or "", node.label)) for node in model.graph.nodes)
    steps = tuple(step._replace(label=names.get(step.label or "", step.label)) for step in model.net.transitions)
    graph, tree = FlowGraph(nodes, model.graph.flows), model.tree and _rename_tree(model.tree, names)
    return replace(model, graph=graph, tree=tree, own_net=model.net._replace(transitions=steps))


def _rename_tree(tree: ProcessTree, names: dict[str, str]) -> ProcessTree:
    if tree.operator is None:
        return leaf(names[tree.label]) if tree.label in names else tree
    return combine(tree.operator, *(_rename_tree(child, names) for child in tree.children))

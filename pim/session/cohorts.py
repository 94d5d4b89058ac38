"""The two groups of cases that a visitor has chosen."""

from pim.base.errors import InputError
from pim.explanation.cohorts.groups import Groups
from pim.explanation.cohorts.splits import ByDeviation, Split
from pim.session.store import STORE
from pim.session.workspace import Workspace


def current_groups(workspace: Workspace) -> Groups | None:
    """The groups among the cases of `workspace.log`. None if there is no split, or it no longer applies."""
    try:
        return groups_of(workspace, workspace.split) if isinstance(workspace.split, Split) else None
    except InputError:
        return None


def groups_of(workspace: Workspace, split: Split) -> Groups:
    """Raises InputError if the split does not apply."""
    model = workspace.conformance if isinstance(split, ByDeviation) else None
    key = "groups", workspace.log, split, model
    return STORE.get(key, lambda _: split.groups(workspace.log, lambda: workspace.conformance))

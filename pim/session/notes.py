"""The note that a tab keeps for its next session: the list of its uploads, and how each log was left."""

import json

from pim.session.uploads import Upload
from pim.session.workspace import Workspace

VERSION = 2


def write(workspace: Workspace) -> str:
    """Return the note, or nothing if there are no uploads."""
    if not (uploads := list(workspace.uploads.known.values())):
        return ""
    workspace.uploads.get(workspace.view.source.id)  # This marks it as used, so the store drops others first.
    left_at = workspace.left_at | {workspace.view.source.id: workspace.link}
    return json.dumps({"version": VERSION, "uploads": uploads, "left_at": left_at})


def recall(workspace: Workspace, text: str) -> None:
    """Take over what the note says. One that cannot be read is ignored."""
    try:
        note = json.loads(text)
        if note["version"] == VERSION:
            left_at = {id: {name: str(link[name]) for name in link} for id, link in note["left_at"].items()}
            workspace.uploads.recall(map(Upload._make, note["uploads"]))
            workspace.left_at = left_at | workspace.left_at
    except (ValueError, KeyError, TypeError, AttributeError):
        return

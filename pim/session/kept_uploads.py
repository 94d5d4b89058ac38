"""Uploads that outlast a reload or a lost connection.

The store keeps each file under a random secret. Only the tab that uploaded it knows the secret: it keeps a note with
that and the file's settings, and hands the note back to the next session.
"""

import json
from typing import NamedTuple

from pim.session.settings import Settings, pack_settings, unpack_settings
from pim.session.sources import Source
from pim.session.store import STORE, UPLOAD
from pim.session.workspace import Workspace

VERSION = 1  # of the note


class Recalled(NamedTuple):
    """The upload that a tab had open. It has no `source` if the server no longer holds it."""

    name: str
    source: Source | None
    settings: Settings


def note(workspace: Workspace) -> str:
    """For the tab to keep. It marks the open upload as used, so that the store drops others first."""
    entries = [
        {"name": source.name, "secret": source.secret, "fingerprint": source.fingerprint, "settings": settings}
        for source in workspace.uploads.values()
        for settings in [pack_settings(workspace.settings_of(source))]
    ]
    STORE.peek((UPLOAD, workspace.source.secret))
    return json.dumps({"version": VERSION, "open": workspace.source.secret, "uploads": entries}) if entries else ""


def recall(workspace: Workspace, text: str) -> Recalled | None:
    """Put the uploads of a note back in the menu. Those that are gone get their settings back if they come again."""
    recalled = None
    try:
        noted = json.loads(text)
        for entry in noted["uploads"] if noted["version"] == VERSION else ():
            source, settings = STORE.peek((UPLOAD, entry["secret"])), unpack_settings(entry["settings"])
            if source:
                workspace.add_upload(source)
                workspace.left_at.setdefault(source, settings)
            else:
                workspace.lost_uploads[entry["fingerprint"]] = settings
            if entry["secret"] == noted["open"]:
                recalled = Recalled(str(entry["name"]), source, settings)
    except (ValueError, KeyError, TypeError):
        return None
    return recalled

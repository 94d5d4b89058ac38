"""The replay of the picture on screen. Nothing is worked out until a visitor asks for it."""

from dataclasses import dataclass
from typing import Any

from pim.conformance.selection import Selection
from pim.drawing.animation import animate
from pim.session.cohorts import current_groups
from pim.session.inspection import Inspection
from pim.session.store import STORE, Key
from pim.session.workspace import Workspace


@dataclass(frozen=True)
class Playable:
    workspace: Workspace
    inspection: Inspection
    selection: Selection  # the detours in the picture

    @property
    def key(self) -> Key:
        """Return all that the run depends on. The layout is no part of that, as the browser finds lines by id."""
        result = self.inspection.conformance
        aligned = self.inspection.log, result.variants.fingerprint, result.model, result.approximated_cases
        return "animation", *aligned, frozenset(path.id for path in self.selection.paths), self.workspace.view.split

    def run(self) -> dict[str, Any]:
        replay = self.inspection.analysis.replay
        return STORE.get(self.key, lambda _: animate(replay, self.selection, current_groups(self.workspace)))

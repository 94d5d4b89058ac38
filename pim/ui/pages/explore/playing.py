"""What the Explore page offers the viewer to replay, and the same as a file."""

from pim.export.subject import Subject
from pim.session.choices import OpenCase
from pim.session.playing import Playable
from pim.ui.widgets import viewer
from pim.ui.widgets.viewer import offline
from pim.ui.widgets.visitor import choices, choose


def offer(playable: Playable | None) -> viewer.Replay:
    """With no `playable` the log is still being aligned."""
    if playable is None:
        return viewer.Replay(None, dict, choices().case, _open)
    return viewer.Replay(str(hash(playable.key)), playable.run, choices().case, _open)


def file(playable: Playable, shown: Subject) -> bytes:
    caption = " · ".join(f"{name}: {value}" for name, value in shown.settings.items())
    return offline.to_html(playable.inspection.log.name, caption, shown.picture, playable.run())


def _open(case: OpenCase) -> None:
    choose(case=case, selected=None)

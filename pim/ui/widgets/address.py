"""Keeping the address bar, and the tab's note of its uploads, in step with the view."""

from pathlib import Path
from urllib.parse import urlencode

from pim.session.kept_uploads import note
from pim.session.links import parameters
from pim.session.workspace import Workspace
from pim.ui.widgets.components import component

_address = component(Path(__file__).with_name("address.js"))


def publish(workspace: Workspace) -> None:
    _address(key="address", data={"query": urlencode(parameters(workspace)), "note": note(workspace)})

"""The parts of the Groups page."""

from pathlib import Path

from pim.ui.widgets import markup
from pim.ui.widgets.components import style_sheet

STYLE = markup.STYLE + style_sheet(Path(__file__).with_name("groups.css"))

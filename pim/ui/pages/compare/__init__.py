"""The parts of the Compare page."""

from pathlib import Path

from pim.ui.widgets.components import style_sheet

STYLE = style_sheet(Path(__file__).with_name("compare.css"))

"""The parts of the Deviations page."""

from pathlib import Path

from pim.ui.components import style_sheet
from pim.ui.explain import markup

STYLE = markup.STYLE + style_sheet(Path(__file__).with_name("deviations.css"))

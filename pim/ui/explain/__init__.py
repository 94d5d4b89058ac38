"""Widgets that explain a picture: the panel behind a click, the views on the model, and the Deviations page."""

from pim.ui.explain.choices import select
from pim.ui.explain.focus import Lens, lens
from pim.ui.explain.side_panel import panel
from pim.ui.explain.tools import menu

__all__ = ["Lens", "lens", "menu", "panel", "select"]

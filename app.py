"""The Explore page: move two sliders, see the model and its deviations."""

from pim.ui.pages.explore import stage, step_through, toolbar
from pim.ui.shell import open_page

workspace = open_page("Explore")
step_through.show(workspace)
slots = toolbar.show(workspace)
stage.show(workspace, slots)

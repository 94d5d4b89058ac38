"""What the model says that most cases contradict, with the chosen entry on the model."""

import streamlit as st

from pim.conformance.selection import Selection
from pim.drawing import layers
from pim.explanation.statements import tally
from pim.session.analysis import Analysis
from pim.session.picture_room import PANEL_WIDTH
from pim.ui.widgets import markup, model_picture
from pim.ui.widgets.panel import statements
from pim.ui.widgets.visitor import choices, current


def show(analysis: Analysis) -> None:
    result, lit = analysis.replay.conformance, analysis.misplaced_nodes(choices().open_statement)
    marks, _ = layers.misplaced(analysis.misplaced, result.graph.nodes)
    with st.container(key="beside_panel", horizontal=True, wrap=False):
        with st.container(key="ranking"):
            model_picture.show(result, Selection(), "deviation_picture", lit, marks=marks)
        with st.container(key="panel", width=PANEL_WIDTH, border=True):
            markup.show(markup.title(statements.checked_against(), tally(result.false_statements)))
            statements.show(analysis, can_edit=not current().view.own_model)

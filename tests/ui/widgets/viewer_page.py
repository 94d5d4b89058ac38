"""A page for the browser tests: two viewers, one beside a panel, a job with a progress bar, and awkward text."""

import time

import streamlit as st

from pim.conformance.result import align
from pim.drawing.picture import draw
from pim.model.tree import Operator, combine, leaf
from pim.ui.widgets import viewer
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.progress import follow
from pim.ui.widgets.visitor import current, select
from tests.examples import log_of, tree_of


def endless(progress):
    while True:
        progress(0.5)
        time.sleep(0.01)


st.set_page_config(layout="wide")
if "text" in st.query_params:
    for index, text in enumerate(st.query_params.get_all("text")):
        with st.container(key=f"text_{index}"):
            st.markdown(literal(text))
            st.button(literal(text))
elif "job" in st.query_params:
    job = current().jobs.run("endless", None, endless)
    if not follow(job, "Working", key="endless") and job.wait():
        st.text("The job has ended")
elif "status" in st.query_params:
    stopped = st.session_state.get("stopped")
    working = viewer.Status("Working", 0.5, "Cancel", lambda: st.session_state.update(stopped=True))
    viewer.show(None if stopped else draw(tree_of("→(a,b)")), key="slow", status="Stopped" if stopped else working)
elif "stage" in st.query_params:
    steps = combine(Operator.SEQUENCE, *(leaf(f"Step {number}") for number in range(12)))
    with st.container(horizontal=True, wrap=False):
        viewer.show(draw(steps, row_width=float("inf")), key="staged", on_click=select)
        if current().choices.selected:
            with st.container(key="panel", width=400):
                st.button("Lock")
                st.selectbox("Move to", ["the start", "the end"])
else:
    longer = st.toggle("Add a step")
    tree = tree_of("→(z,a,b,c)" if longer else "→(a,b,c)")
    clicked = st.session_state.get("clicked")
    viewer.show(
        draw(tree, align(log_of({"abc": 5, "ac": 2, "abcbc": 1}).variants, tree)),
        key="small",
        height=300,
        highlight=[clicked] if clicked else [],
        on_click=lambda part: st.session_state.update(clicked=part),
    )
    st.text(f"Clicked: {clicked}")
    wide = combine(Operator.SEQUENCE, *(leaf(f"Étape {number}") for number in range(1, 62 if longer else 61)))
    viewer.show(draw(wide, row_width=float("inf")), key="wide", height=300)

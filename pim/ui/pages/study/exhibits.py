"""Shows the models that a study holds, so that the facilitator can check them before participants arrive."""

import streamlit as st

from pim.base.wording import counted, share
from pim.drawing.svg import size_of
from pim.study.storage import Study
from pim.ui.widgets import viewer
from pim.ui.widgets.markdown import literal


def pick_log(study: Study) -> int:
    """Let the facilitator choose a log, and return its index. The choice carries over from tab to tab."""
    return st.selectbox(
        "Process",
        range(len(study.logs)),
        format_func=lambda index: f"Process {index + 1}: {study.logs[index].name}",
        key=f"process_{study.id}",
        label_visibility="collapsed",
        width=380,
        persist_state="session",
    )


def show_whole(picture: str, key: str, subject: str, status: str) -> None:
    """Show a picture in a viewer that is as high as the picture needs, up to most of the window."""
    width, height = size_of(picture)
    room = f"calc(min({height}px, {100 * height / width:.0f}vw, 70vh) + 56px)"
    viewer.show(picture, key=key, height=room, subject=subject, status=status, smallest_label=0)


def show(study: Study) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        index = pick_log(study)
        log = study.logs[index]
        st.caption(
            f"Participants see {log.variants_shown} of {counted(log.variant_count, 'variant')}, which cover "
            f"{share(log.cases_shown, log.cases)} of {counted(log.cases, 'case')}, and these models under letters."
        )
    for number, model in enumerate(log.models):
        st.subheader(literal(model.name), anchor=False)
        status = f"{counted(len(model.graph.nodes), 'node')}, {counted(len(model.graph.flows), 'flow')}"
        show_whole(model.picture, f"exhibit_{number}", f"{study.id} {index}", status)

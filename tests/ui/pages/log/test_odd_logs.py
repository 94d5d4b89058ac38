"""Every tab and every filter form on logs that lack something."""

import pytest
from streamlit.testing.v1 import AppTest

from tests.browser import PATIENCE

TIME = '<date key="time:timestamp" value="2024-01-01T00:00:00Z"/>'
EVENT = '<event><string key="concept:name" value="a"/>{}</event>'
ODD_LOGS = {
    "no times": b"case,activity,resource\n1,a,Al\n1,b,Bo\n2,a,\n",
    "one event": b"case,activity,timestamp,note,resource\n1,a,2024-01-01,,Al\n",
    "empty and untimed traces": (
        f"<log><trace/><trace>{EVENT.format(TIME)}{EVENT.format('')}</trace><trace>{EVENT.format('')}</trace></log>"
    ).encode(),
    "centuries": b"case,activity,timestamp\n1,a,1700-05-13\n1,b,2200-05-13\n2,a,2024-01-01\n",
    "variants alone": None,
}


def every_part(content):
    """The page's views without its header and tabs, which the browser tests drive."""
    from dataclasses import replace

    import streamlit as st

    from pim.session.opening import Logs
    from pim.session.workspace import Workspace
    from pim.ui.pages.log import cases, figures, files, graph, overview, reading, resources, stages, variants
    from pim.ui.pages.log.filter_forms import FORMS
    from tests.examples import log_of

    workspace = Workspace()
    workspace.upload("odd", content or b"case,activity\n1,a\n")
    workspace.reading().wait(None)
    workspace.finish_reading()
    workspace.show(replace(workspace.view, milestones=("a", "b")))
    if content is None:
        workspace.logs = Logs(*[log_of(["ab", "a"])] * 3)
    summary = workspace.summary
    for show in (figures.show, overview.show, cases.show):
        show(summary)
    for show in (files.download_menu, variants.show, resources.show, stages.show):
        show(workspace, summary)
    for show in (graph.show, reading.show):
        show(workspace)
    for name in ("Time range", "Case duration", "Working hours", "Attribute values", "Variants"):
        if not FORMS[name].why_off(summary.log) and (step := FORMS[name].show(summary)):
            st.text(f"{name}: {step.apply(summary.log).variants.case_count}")


@pytest.mark.parametrize(
    "name, kept",
    [
        ("no times", ["Variants: 2"]),
        ("one event", ["Time range: 1", "Case duration: 1", "Working hours: 1", "Variants: 1"]),
        ("empty and untimed traces", ["Time range: 1", "Case duration: 1", "Working hours: 3", "Variants: 3"]),
        ("centuries", ["Time range: 2", "Case duration: 2", "Working hours: 2", "Variants: 2"]),
        ("variants alone", ["Variants: 2"]),
    ],
)
def test_all_views_work_and_an_untouched_filter_keeps_every_case_that_it_can_judge(name, kept):
    page = AppTest.from_function(every_part, args=(ODD_LOGS[name],), default_timeout=PATIENCE)
    page.session_state["At least_duration"] = 0.0
    page.run()
    assert not page.exception and not page.error
    assert [text.value for text in page.text] == kept

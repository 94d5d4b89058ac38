"""Rules between two activities: the form that makes one, its arc on the model, its charts and its cases."""

from dataclasses import replace
from typing import Any

import streamlit as st

from pim.base.errors import InputError
from pim.conformance.selection import Selection
from pim.drawing.marks import Mark
from pim.explanation.rules import Rule, RuleCheck, limit_text, parse_limit
from pim.log.resources import event_resources
from pim.log.splitting import original_activity
from pim.log.summary import why_no_times
from pim.session import rules
from pim.session.analysis import Analysis
from pim.session.inspection import tasks_named
from pim.session.picture_room import PANEL_WIDTH
from pim.ui.pages.deviations import charts
from pim.ui.widgets import markup, model_picture
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.panel import rule as rule_panel
from pim.ui.widgets.visitor import choices, choose, current

REFUSAL = "rule_refusal"
PICKED = Mark(colour="#7048c8", css_class="picked")
RESOURCES = {"any": "Anyone", "same": "The same resource", "other": "Another resource"}
INVITATION = (
    "Click two tasks, or choose two activities by name, to see how often and how soon the second follows the first. "
    "Then set a time limit, or say who should do it."
)


def show(analysis: Analysis) -> None:
    workspace, result = current(), analysis.replay.conformance
    rule, check = rules.chosen_rule(workspace), None
    ends = (rule.first, rule.then) if rule else choices().rule_ends or (None, None)
    labels = {node.id: node.label for node in result.graph.nodes} | result.outside

    def pick(part: str | None) -> None:
        if label := labels.get(part or ""):
            name = original_activity(label)
            _set_ends(None, *((name, None) if rule or ends[0] in (None, name) else (ends[0], name)))
        elif clicked := rules.check_of_arc(workspace, part):
            choose(rule=clicked.rule, rule_ends=None)

    with st.container(key="beside_panel", horizontal=True, wrap=False):
        with st.container(key="ranking"):
            _form(rule, *ends)
            try:
                check = rules.check(workspace, rule) if rule else None
            except InputError as error:
                st.session_state[REFUSAL] = str(error)
            if refusal := st.session_state.pop(REFUSAL, None):
                markup.show(markup.text(refusal, "warning"))
            marks, arcs = dict.fromkeys(tasks_named(result, ends), PICKED), rules.arcs(workspace)
            focus = list(marks) if rule else []
            model_picture.show(result, Selection(), "deviation_picture", (), pick, marks=marks, focus=focus, arcs=arcs)
            if check and not why_no_times(check.log) and check.case_count:
                charts.of_rule(check)
        with st.container(key="panel", width=PANEL_WIDTH, border=True):
            _panel(rule, check)


def _form(rule: Rule | None, first: str | None, then: str | None) -> None:
    log, state = current().rule_log, st.session_state
    names = sorted({*log.variants.activities, *filter(None, (first, then))})
    state.update(rule_first=first, rule_then=then, rule_resource=rule.resource if rule else "any")
    state.update(rule_within=limit_text(rule.within) if rule else "", rule_last=list(rule.last) if rule else [])

    def field(name: str, **more: Any) -> dict[str, Any]:
        return {"key": f"rule_{name}", "on_change": _read_form, "args": [rule], "width": 130, **more}

    with st.container(key="rule_form", horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        st.selectbox("After", names, None, placeholder="Click a task", **field("first", width=220))
        st.selectbox("Comes", names, None, placeholder="Click another", **field("then", width=220))
        st.text_input(
            "Within", placeholder="90m, 3h, 2d", **field("within", disabled=not rule or bool(why_no_times(log)))
        )
        is_off = not rule or event_resources(log) is None
        st.selectbox("Done by", RESOURCES, 0, RESOURCES.__getitem__, **field("resource", width=180, disabled=is_off))
        with st.popover("Repeats", disabled=not rule):
            meaning = "If a case repeats an activity, its first event counts. Count the last event of:"
            st.pills(
                meaning,
                [*filter(None, (first, then))],
                selection_mode="multi",
                format_func=literal,
                **field("last", width=320),
            )


def _read_form(rule: Rule | None) -> None:
    _set_ends(rule, st.session_state.rule_first, st.session_state.rule_then)


def _set_ends(old: Rule | None, first: str | None, then: str | None) -> None:
    """Make a rule once both its activities are known. It takes the place of the `old` one, with the form's terms."""
    state = st.session_state
    if first is None or then is None:
        choose(rule_ends=(first, then))
        return
    try:
        new = Rule(first, then)
        if old:
            within = parse_limit(state.rule_within) if state.rule_within.strip() else None
            last = tuple(name for name in (first, then) if name in state.get("rule_last", old.last))
            new = replace(new, within=within, resource=state.rule_resource, last=last)
        rules.put(current(), new, instead_of=old)
    except InputError as error:
        state[REFUSAL] = str(error)


def _panel(rule: Rule | None, check: RuleCheck | None) -> None:
    workspace = current()
    if rule:
        markup.show(markup.title("Rule", rule.describe()))
    else:
        markup.show(markup.title("Rule", "A new rule"), markup.text(INVITATION))
    with st.container(key="rule_list", horizontal=True, gap="xsmall"):
        for number, other in enumerate(workspace.view.rules):
            if other != rule:
                shown = {"rule": other, "rule_ends": None}
                st.button(
                    literal(other.describe()), f"link_rule_{number}", type="tertiary", on_click=choose, kwargs=shown
                )
        if rule:
            blank = {"rule_ends": (None, None)}
            st.button("New rule", icon=":material/add:", type="tertiary", on_click=choose, kwargs=blank)
            st.button(
                "Delete",
                f"delete_{hash(rule)}",
                icon=":material/delete:",
                type="tertiary",
                on_click=rules.delete,
                args=[workspace, rule],
            )
    if check:
        rule_panel.show(check)

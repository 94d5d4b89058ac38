"""The list of a model's false statements, and of the activities that it leaves out."""

from itertools import islice

import numpy as np
import streamlit as st

from pim.base.wording import counted, quoted, share, short
from pim.conformance.statements import variants_with
from pim.explanation.statements import RULE, Misplaced, claim_and_evidence, sentence
from pim.model.tree import ProcessTree
from pim.session.analysis import Analysis
from pim.session.choices import Narrowing
from pim.ui.widgets import markup
from pim.ui.widgets.editing import offers
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.panel import case_group
from pim.ui.widgets.visitor import choices, choose

TASKS_SHOWN, STATEMENTS_SHOWN, LEFT_OUT_SHOWN = 30, 10, 15


def show(whole: Analysis, mined: ProcessTree | None, can_narrow: bool) -> None:
    """A click on an entry unfolds it, and offers its cases. With the `mined` model under this one, it offers edits."""
    for number, task in enumerate(whole.misplaced[:TASKS_SHOWN]):
        claim, evidence = claim_and_evidence(task.statements[0])
        if _entry(f"false_{number}", task.activity, claim, f"{evidence} {task.others}"):
            _details(whole, task, can_narrow)
            if mined:
                offers.for_statement(whole.replay.conformance, task.statements[0], mined)
    if len(whole.misplaced) > TASKS_SHOWN:
        rest = counted(len(whole.misplaced) - TASKS_SHOWN, "more task")
        markup.show(markup.text(f"And {rest}. The HTML report lists them all.", "note"))
    markup.show(markup.text(RULE, "note"))
    if whole.left_out:
        _left_out(whole, can_narrow)


def _entry(key: str, activity: str, text: str, note: str = "") -> bool:
    """Whether it is the open one."""
    is_open = choices().doubted == activity
    with st.container(gap=None, key="open_entry" if is_open else None):
        toggled = {"doubted": None if is_open else activity}
        st.button(literal(text), key=f"link_{key}", type="tertiary", on_click=choose, kwargs=toggled)
        if note:
            markup.show(markup.text(note, "note"))
    return is_open


def _details(whole: Analysis, task: Misplaced, can_narrow: bool) -> None:
    reason = f"contradict what the model says about {quoted(task.activity)}"
    _cases(whole, task.variants(whole.replay.variants), reason, can_narrow)
    if others := task.statements[1:]:
        sentences = [sentence(each) for each in others[:STATEMENTS_SHOWN]]
        if len(others) > STATEMENTS_SHOWN:
            sentences.append(f"And {len(others) - STATEMENTS_SHOWN:,} more.")
        markup.show(markup.bullets(sentences))


def _left_out(whole: Analysis, can_narrow: bool) -> None:
    variants = whole.replay.variants
    markup.show(markup.heading(f"{counted(len(whole.left_out), 'activity', 'activities')} left out of the model"))
    for number, (name, cases) in enumerate(islice(whole.left_out.items(), LEFT_OUT_SHOWN)):
        text = f"{short(name)}: {counted(cases, 'case')} ({share(cases, variants.case_count)})"
        if _entry(f"left_out_{number}", name, text):
            _cases(whole, variants_with(variants, name), f"have {quoted(name)}", can_narrow)
    if len(whole.left_out) > LEFT_OUT_SHOWN:
        markup.show(markup.text(f"And {len(whole.left_out) - LEFT_OUT_SHOWN:,} that fewer cases have.", "note"))


def _cases(whole: Analysis, variants: np.ndarray, reason: str, can_narrow: bool) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        if can_narrow:
            case_group.narrowing_button(Narrowing(whole.replay.log, variants, (reason,)))
        case_group.download(whole, variants)

"""The list of a model's false statements, and of the activities that it leaves out."""

from functools import partial
from itertools import islice

import numpy as np
import streamlit as st

from pim.base.wording import counted, quoted, share, short
from pim.conformance.statements import variants_with
from pim.explanation.statements import RULE, Misplaced, claim_and_evidence, sentence
from pim.log.case_set import CaseSet
from pim.session.analysis import Analysis
from pim.ui.widgets import markup
from pim.ui.widgets.editing import offers
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.panel import case_set
from pim.ui.widgets.visitor import choices, choose, current

TASKS_SHOWN, STATEMENTS_SHOWN, LEFT_OUT_SHOWN = 30, 10, 15


def checked_against() -> str:
    return "Checked against the cases in view" if current().view.narrowing else "Checked against all cases"


def show(analysis: Analysis, can_edit: bool) -> None:
    """A click on an entry unfolds it, and offers its cases and edits that mend it."""
    for number, task in enumerate(analysis.misplaced[:TASKS_SHOWN]):
        claim, evidence = claim_and_evidence(task.statements[0])
        if _entry(f"false_{number}", task.activity, claim, f"{evidence} {task.others}"):
            _details(analysis, task)
            if can_edit:
                offers.for_statement(task.statements[0])
    if len(analysis.misplaced) > TASKS_SHOWN:
        rest = counted(len(analysis.misplaced) - TASKS_SHOWN, "more task")
        markup.show(markup.text(f"And {rest}. The HTML report lists them all.", "note"))
    markup.show(markup.text(RULE, "note"))
    if analysis.left_out:
        _left_out(analysis)


def _entry(key: str, activity: str, text: str, note: str = "") -> bool:
    """Draw an entry of the list, and tell whether it is the open one."""
    is_open = choices().open_statement == activity
    with st.container(gap=None, key="open_entry" if is_open else None):
        toggle = partial(choose, open_statement=None if is_open else activity)
        st.button(literal(text), key=f"link_{key}", type="tertiary", on_click=toggle)
        if note:
            markup.show(markup.text(note, "note"))
    return is_open


def _details(analysis: Analysis, task: Misplaced) -> None:
    reason = f"contradict what the model says about {quoted(task.activity)}"
    _cases(analysis, task.variants(analysis.replay.variants), reason)
    if others := task.statements[1:]:
        sentences = [sentence(each) for each in others[:STATEMENTS_SHOWN]]
        if len(others) > STATEMENTS_SHOWN:
            sentences.append(f"And {len(others) - STATEMENTS_SHOWN:,} more.")
        markup.show(markup.bullets(sentences))


def _left_out(analysis: Analysis) -> None:
    variants = analysis.replay.variants
    markup.show(markup.heading(f"{counted(len(analysis.left_out), 'activity', 'activities')} left out of the model"))
    for number, (name, cases) in enumerate(islice(analysis.left_out.items(), LEFT_OUT_SHOWN)):
        text = f"{short(name)}: {counted(cases, 'case')} ({share(cases, variants.case_count)})"
        if _entry(f"left_out_{number}", name, text):
            _cases(analysis, variants_with(variants, name), f"have {quoted(name)}")
    if len(analysis.left_out) > LEFT_OUT_SHOWN:
        markup.show(markup.text(f"And {len(analysis.left_out) - LEFT_OUT_SHOWN:,} that fewer cases have.", "note"))


def _cases(analysis: Analysis, variants: np.ndarray, reason: str) -> None:
    cases = CaseSet.of_variants(analysis.replay.log, variants, reason)
    case_set.actions(cases, "statement", result=analysis.replay.conformance)
    case_set.why(cases, "statement", unfolded=False)

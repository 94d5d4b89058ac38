"""Edits on offer, each with its effect, a preview and the way to apply it."""

from dataclasses import replace
from functools import partial
from html import escape

import streamlit as st

from pim.base.wording import counted, named, share
from pim.conformance.detours import Detour
from pim.conformance.result import Conformance
from pim.conformance.statements import FalseStatement
from pim.editing.edits import Edit
from pim.explanation.changes import Measure, effects
from pim.log.reshaping import Reshaping
from pim.session import proposals
from pim.session.choices import LogEdit, Proposal
from pim.session.jobs import UNNOTICED
from pim.session.view import View
from pim.ui.widgets import markup
from pim.ui.widgets.editing.clicks import while_current
from pim.ui.widgets.progress import watch
from pim.ui.widgets.viewer import Status
from pim.ui.widgets.visitor import choices, choose, current

GUARANTEE = "Cases that fit now still fit afterwards."
ONE_PLACE = "There is nothing to split: it has only one common place."
WAY_OUT = "You can edit its tasks yourself, or make its variants fit on the Log page."


def for_detour(id: str) -> None:
    """Edits are judged on all cases, also in a narrowed view."""
    result = current().whole_conformance
    if detour := result.detours.get(id):
        markup.show(markup.heading("Add it to the model"))
        found = awaited(proposals.for_detour(current(), result, detour))
        _suggest(found, f"No small edit turns this deviation blue. {WAY_OUT}", detour)


def for_statement(statement: FalseStatement) -> None:
    result = current().whole_conformance
    claim = statement.kind, statement.activities
    if of_all := next((each for each in result.false_statements if (each.kind, each.activities) == claim), None):
        markup.show(markup.heading("Mend the model"))
        found = awaited(proposals.for_statement(current(), result, of_all))
        _suggest(found, f"No small edit mends this and keeps the cases that fit now. {WAY_OUT}")


def for_edit(result: Conformance, edit: Edit) -> None:
    for proposal in awaited(proposals.for_edit(current(), result, edit)) or ():
        lost = result.variants.counts[(result.variant_costs == 0) & (proposal.after.variant_costs > 0)].sum()
        card("offer_own", proposal, f"Of the cases that fit now, {lost:,} would not." if lost else "")


def for_reshaping(result: Conformance, change: Reshaping) -> None:
    sentence = (
        f"Hide {named(change.hide)} on every page"
        if change.hide
        else f"Give {named(change.split)} a task for each place"
    )
    found = awaited(proposals.for_reshaping(current(), result, change, sentence), "Mining the changed log")
    for proposal in found or ():
        before, after = result.variants, proposal.after.variants
        events, cases = before.event_count - after.event_count, before.case_count - after.case_count
        caveat = f"That hides {share(events, before.event_count)} of the events." if events else ""
        card("offer_own", proposal, caveat + f" It leaves nothing of {counted(cases, 'case')}." * bool(cases))
    if found == []:
        markup.show(markup.text(ONE_PLACE, "note"))


def preview_status() -> Status:
    return Status(
        "This is a preview. The change has not been made.", None, "End preview", lambda: choices().preview(None)
    )


def awaited(job: proposals.Proposing, step: str = "Trying edits") -> list[Proposal] | None:
    if job.cancelled:
        st.button("Start again", key=f"again_{id(job)}", on_click=current().jobs.forget, args=[job])
    elif job.wait(UNNOTICED):
        return job.result()
    else:
        watch(job, lambda: step)
    return None


def _suggest(found: list[Proposal] | None, apology: str, detour: Detour | None = None) -> None:
    for number, proposal in enumerate(found or ()):
        left = proposal.after.detours.get(detour.id) if detour else None
        card(f"offer_{number}", proposal, f"{left.cases:,} of its cases would still take it." if left else "")
    if found is not None:
        markup.show(markup.text(GUARANTEE, "note") if found else markup.text(apology))


def card(key: str, proposal: Proposal, caveat: str = "", view: View | None = None) -> None:
    """Show a proposal. It is applied to `view`, if it was worked out for another than the present one."""
    edit, before, after = proposal
    is_previewed = choices().previewed(before.variants, before.tree) == edit
    cells = "".join(map(_effect, effects(before, after)))
    with st.container(key=key, border=True, gap="xsmall"):
        warning = markup.text(caveat, "warning") if caveat else ""
        markup.show(markup.text(f"{edit.sentence}."), f'<dl class="effects">{cells}</dl>', warning)
        with st.container(horizontal=True, gap="xsmall"):
            st.button(
                "End preview" if is_previewed else "Preview",
                key=f"preview_{key}",
                icon=":material/visibility_off:" if is_previewed else ":material/visibility:",
                on_click=choices().preview,
                args=[None if is_previewed else proposal],
            )
            st.button("Apply", key=f"apply_{key}", type="primary", on_click=while_current(partial(apply, edit, view)))


def _effect(measure: Measure) -> str:
    before, after = (escape(measure.wording(value)) for value in (measure.before, measure.after))
    tone, origin = ("better" if measure.improved else "worse"), f"from {before}"
    if before == after:
        tone, origin = "", "as now"
    values = f'<dd class="{tone}">{after}</dd><dd><small>{origin}</small></dd>'
    return f'<div data-effect="{measure.name}"><dt>{measure.name}</dt>{values}</div>'


def apply(edit: Edit, view: View | None = None) -> None:
    workspace = current()
    view = view or workspace.view
    if isinstance(edit, LogEdit):
        workspace.show(replace(view, filters=(*view.filters, *edit.added_filters)))
        choose(editing=None)
    else:
        workspace.steer(view.steering.edit(edit, workspace.model.mined))
    workspace.choices.preview(None)

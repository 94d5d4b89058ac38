"""The form for a new study."""

from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

import streamlit as st

from pim.base.errors import InputError
from pim.base.wording import counted
from pim.log.event_log import EventLog
from pim.session.workspace import Workspace
from pim.study.definition import StudyLog
from pim.study.freezing import Given, Plan, freeze
from pim.study.size_check import too_large
from pim.study.storage import Study, check_vacant, create_study
from pim.study.texts import Wording
from pim.ui.pages.study import access, models, texts
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.progress import follow, wait_for_model


@dataclass(frozen=True)
class Chosen:
    log: EventLog
    explored: Given  # what the Explore page showed for it last


@dataclass(frozen=True, eq=False)
class Draft:
    """A study that is being made. `form` is what was entered; cutting a log does not change it."""

    form: object
    folder: Path
    plans: list[Plan]
    wording: Wording


def show(workspace: Workspace) -> None:
    st.caption(
        "Participants see each log's most frequent variants, mark what is good and bad in its models, and rank them, "
        "without knowing which miner made which."
    )
    wait_for_model(workspace)
    chosen = _chosen_logs(workspace)
    plans = [_plan(key, entry, number) for number, (key, entry) in enumerate(chosen.items(), 1)]
    _add_button(workspace, chosen)
    with st.expander("Instructions, consent text and questions"):
        wording = texts.edit(Wording(), [(key, entry.log.name) for key, entry in chosen.items()], "new")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        folder = st.text_input("Folder for the study", str(_vacant_folder()), width=560)
        asked = st.button("Create study", type="primary", disabled=not plans or None in plans)
    form = folder, wording, list(chosen), [plan and (plan.recipes, plan.sliders) for plan in plans]
    try:
        if asked:
            _begin(workspace, Draft(form, access.typed_folder(folder), [plan for plan in plans if plan], wording))
        _finish(workspace, form)
    except InputError as error:
        workspace.jobs.drop("study")
        st.error(literal(error))


def _chosen_logs(workspace: Workspace) -> dict[str, Chosen]:
    """Return the study's logs by the fingerprint of their content. At first, that is the open log alone."""
    key = workspace.logs.whole.variants.fingerprint
    is_new = "study_logs" not in st.session_state
    chosen: dict[str, Chosen] = st.session_state.setdefault("study_logs", {})
    if is_new or key in chosen:
        chosen[key] = _open_log(workspace)
    return chosen


def _open_log(workspace: Workspace) -> Chosen:
    """Return the log that the Explore page mines, which a narrowing does not change, with that page's model."""
    name = f"PIM ({', '.join(['tuned', *workspace.view.model_traits])})"
    return Chosen(workspace.logs.whole, Given(name, workspace.tree))


def _add_button(workspace: Workspace, chosen: dict[str, Chosen]) -> None:
    key = workspace.logs.whole.variants.fingerprint
    if key in chosen:
        st.caption("To add another log, open it at the top of the page. Its filters come with it.")
    elif st.button(f"Add {literal(workspace.logs.whole.name)}", icon=":material/add:"):
        chosen[key] = _open_log(workspace)
        st.rerun()


def _plan(key: str, entry: Chosen, number: int) -> Plan | None:
    """Show the form for one log, and return its plan, or None while a model is missing."""
    variants = entry.log.variants
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**Process {number}: {literal(entry.log.name)}**", width="content")
            st.caption(
                f"{counted(variants.case_count, 'case')}, {counted(len(variants.activities), 'activity', 'activities')}"
            )
            hint = "At the end, participants move the two sliders until the model suits them."
            sliders = st.toggle("Slider task", True, key=f"sliders_{key}", help=hint, persist_state="session")
            st.button(
                "Remove log", f"remove_{key}", type="tertiary", on_click=st.session_state.study_logs.pop, args=[key]
            )
        recipes = models.choose(key, entry.log, entry.explored)
    return Plan(entry.log, recipes, sliders) if recipes else None


def _vacant_folder() -> Path:
    return next(folder for number in count(1) if not (folder := Path.cwd() / f"study-{number}").exists())


def _begin(workspace: Workspace, draft: Draft) -> None:
    check_vacant(draft.folder)
    draft.wording.check()
    workspace.jobs.run("study", draft, lambda progress: freeze(draft.plans, progress))


def _finish(workspace: Workspace, form: object) -> None:
    """Write the study once its models are ready. The job does not, as nobody might then see the passcode."""
    if not (job := workspace.jobs.get("study")):
        return
    draft = job.key
    assert isinstance(draft, Draft)
    if draft.form != form or not follow(job, "Mining and drawing the models", key="study"):
        workspace.jobs.drop("study")
    elif _is_accepted(workspace, draft, job.result()):
        workspace.jobs.drop("study")
        passcode = create_study(draft.folder, job.result(), draft.wording)
        access.enter(Study(draft.folder), passcode)


def _is_accepted(workspace: Workspace, draft: Draft, logs: list[StudyLog]) -> bool:
    """Return whether the models may be kept. If some are too large, warn and offer to cut their logs."""
    found = [too_large(log, len(plan.log.variants.activities)) for log, plan in zip(logs, draft.plans, strict=True)]
    if not any(found):
        return True
    for large in filter(None, found):
        st.warning(literal(f"{large.warning} About {large.activities} activities would do."))
    if any(isinstance(recipe, Given) for plan in draft.plans for recipe in plan.recipes):
        st.caption("A cut does not change a model from a file or from the Explore page.")
    with st.container(horizontal=True):
        if st.button("Cut to the top activities, for all miners", type="primary"):
            plans = [plan.cut_to(cut.activities) if cut else plan for plan, cut in zip(draft.plans, found, strict=True)]
            _begin(workspace, replace(draft, plans=plans))
            st.rerun()
        return st.button("Keep the models as they are")

"""The form for a new study."""

from dataclasses import dataclass
from itertools import count
from pathlib import Path

import streamlit as st

from pim.base.errors import InputError
from pim.base.wording import counted
from pim.log.event_log import EventLog
from pim.session.workspace import Workspace
from pim.study.freezing import Given, Plan, freeze
from pim.study.storage import Study, check_vacant, create_study
from pim.study.texts import Wording
from pim.ui.pages.study import access, models, texts
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.progress import follow, wait_for_refinement


@dataclass(frozen=True)
class Chosen:
    log: EventLog
    explored: Given  # what the Explore page showed for it last


def show(workspace: Workspace) -> None:
    st.caption(
        "Participants see each log's most frequent variants, mark what is good and bad in its models, and rank them, "
        "without knowing which miner made which."
    )
    wait_for_refinement(workspace)
    chosen = _chosen_logs(workspace)
    plans = [_plan(key, entry, number) for number, (key, entry) in enumerate(chosen.items(), 1)]
    _add_button(workspace, chosen)
    with st.expander("Instructions, consent text and questions"):
        wording = texts.edit(Wording(), [(key, entry.log.name) for key, entry in chosen.items()], "new")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        folder = st.text_input("Folder for the study", str(_vacant_folder()), width=560)
        asked = st.button("Create study", type="primary", disabled=not plans or None in plans)
    try:
        if asked:
            _begin(workspace, access.typed_folder(folder), [plan for plan in plans if plan], wording)
        _finish(workspace)
    except InputError as error:
        st.error(literal(error))


def _chosen_logs(workspace: Workspace) -> dict[str, Chosen]:
    """By content. The first is the log that is open."""
    key = workspace.log.variants.fingerprint
    is_new = "study_logs" not in st.session_state
    chosen: dict[str, Chosen] = st.session_state.setdefault("study_logs", {})
    if is_new or key in chosen:
        chosen[key] = _open_log(workspace)
    return chosen


def _open_log(workspace: Workspace) -> Chosen:
    return Chosen(workspace.log, Given("PIM (tuned)", workspace.tree))


def _add_button(workspace: Workspace, chosen: dict[str, Chosen]) -> None:
    key = workspace.log.variants.fingerprint
    if key in chosen:
        st.caption("To add another log, open it at the top of the page. Its filters come with it.")
    elif st.button(f"Add {literal(workspace.log.name)}", icon=":material/add:"):
        chosen[key] = _open_log(workspace)
        st.rerun()


def _plan(key: str, entry: Chosen, number: int) -> Plan | None:
    """None while a model is missing."""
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
        recipes = models.choose(key, len(variants.activities), entry.explored)
    return Plan(entry.log, recipes, sliders) if recipes else None


def _vacant_folder() -> Path:
    return next(folder for number in count(1) if not (folder := Path.cwd() / f"study-{number}").exists())


def _begin(workspace: Workspace, folder: Path, plans: list[Plan], wording: Wording) -> None:
    check_vacant(folder)
    wording.check()
    workspace.jobs.drop("study")
    workspace.jobs.run("study", (folder, wording), lambda progress: freeze(plans, progress))


def _finish(workspace: Workspace) -> None:
    """The study is written here and not by the job, so that none is made whose passcode nobody sees."""
    if job := workspace.jobs.get("study"):
        finished = follow(job, "Mining and drawing the models", key="study")
        workspace.jobs.drop("study")
        if finished:
            assert isinstance(job.key, tuple)
            folder, wording = job.key
            passcode = create_study(folder, job.result(), wording)
            access.enter(Study(folder), passcode)

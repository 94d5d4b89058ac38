"""The form for a study's texts and questions."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from pim.study.texts import Question, Wording
from pim.ui.widgets.markdown import literal

CHOICE_SEPARATOR = "|"


def edit(wording: Wording, logs: Sequence[tuple[str, str]], key: str, disabled: bool = False) -> Wording:
    """Show the form, and return the wording in it. `logs` holds a lasting key and the name of each log."""

    def area(name: str, label: str, value: str, hint: str | None = None) -> str:
        state = f"{key}_{name}"
        return st.text_area(
            label, value, "content", key=state, help=hint, disabled=disabled, persist_state="session"
        ).strip()

    def line(name: str, label: str, value: str) -> str:
        return st.text_input(label, value, key=f"{key}_{name}", disabled=disabled, persist_state="session").strip()

    def edited(field: Callable[[str, str, str], str], **labels: str) -> dict[str, Any]:
        return {name: field(name, label, getattr(wording, name)) for name, label in labels.items()}

    opening, tasks = st.columns(2, gap="medium")
    with opening:
        texts = edited(line, title="Title") | edited(area, instructions="Instructions", consent="Consent text")
        backgrounds = area("backgrounds", "Backgrounds, one on each line", "\n".join(wording.backgrounds))
    with tasks:
        given = dict(enumerate(wording.introductions))
        introductions = tuple(
            area(f"about_{log}", f"Introduction to process {n + 1}, {literal(name)} (optional)", given.get(n, ""))
            for n, (log, name) in enumerate(logs)
        )
        texts |= edited(area, marking="Marking task")
        texts |= edited(line, ranking="Ranking question", reason="Question on the reason", sliders="Slider instruction")
        lines = [f" {CHOICE_SEPARATOR} ".join((question.text, *question.choices)) for question in wording.questions]
        hint = literal("To offer choices, write: Do you know BPMN? | Yes | A little | No")
        asked = area("questions", "Closing questions, one on each line", "\n".join(lines), hint)
    parts = (_filled(question.split(CHOICE_SEPARATOR)) for question in asked.splitlines())
    return replace(
        wording,
        **texts,
        backgrounds=_filled(backgrounds.splitlines()),
        introductions=introductions,
        questions=tuple(Question(part[0], part[1:]) for part in parts if part),
    )


def _filled(texts: Sequence[str]) -> tuple[str, ...]:
    return tuple(text.strip() for text in texts if text.strip())

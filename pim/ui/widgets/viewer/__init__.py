"""The picture of a model in the browser: pan, zoom, tooltips, search, a minimap, clicks and keys."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

import streamlit as st

from pim.session.choices import OpenCase
from pim.ui.widgets.components import component

_viewer = component(Path(__file__).with_name("viewer.js"))


class Status(NamedTuple):
    """Plain text in a corner of the picture, over a bar if there is `progress`, beside a button if it has a label."""

    text: str
    progress: float | None = None
    button: str = ""
    on_press: Callable[[], None] = lambda: None


class Replay(NamedTuple):
    """Tokens for the picture. `run` is called and sent only when the browser asks, as it does for each new `key`."""

    key: str | None  # None while there is nothing to play yet
    run: Callable[[], dict[str, Any]]
    opened: OpenCase | None
    on_open: Callable[[OpenCase], None]


def show(
    svg: str | None,
    *,
    key: str,
    height: int | str = 480,
    subject: str = "",
    highlight: Iterable[str] = (),
    focus: Iterable[str] = (),
    on_click: Callable[[str | None], None] | None = None,
    status: str | Status = "",
    provisional: bool = False,
    smallest_label: float | None = None,
    replay: Replay | None = None,
) -> None:
    """Show an SVG drawn by `pim.drawing`. Several viewers can share a page, each with its own `key`.

    `height` is in pixels, or any CSS length. The zoom is kept from one picture to the next until `subject` changes.
    The ids in `highlight` stand out, paths with their ends, and the rest fades. Those in `focus`, or else those, are
    kept in view: the first, and as many more as fit. `on_click` is called before the page runs again, with the id of
    the node, flow or detour that was clicked, or None for the background. A `provisional` picture is about to get its
    overlay, so the view does not close in on it. With no `svg` the last picture of this subject stays.
    A picture opens whole unless its labels would be under `smallest_label` pixels, by default a little over 10.
    """
    corner = Status(status) if isinstance(status, str) else status

    def report() -> None:
        if on_click:
            on_click(st.session_state[key]["click"]["id"])

    def open_case() -> None:
        if replay:
            replay.on_open(OpenCase(**st.session_state[key]["case"]))

    asked = f"{key}_asked_for_run"
    data = {
        "svg": svg,
        "height": f"{height}px" if isinstance(height, int) else height,
        "subject": subject,
        "highlight": list(highlight),
        "focus": list(focus),
        "clickable": on_click is not None,
        "status": corner.text,
        "progress": corner.progress,
        "button": corner.button,
        "smallest_label": smallest_label,
        "provisional": provisional,
        "replay": _offer(replay, st.session_state.pop(asked, False)) if replay else None,
    }
    _viewer(
        key=key,
        data=data,
        on_click_change=report,
        on_press_change=corner.on_press,
        on_replay_change=lambda: st.session_state.update({asked: True}),
        on_case_change=open_case,
    )


def _offer(replay: Replay, with_run: bool) -> dict[str, object]:
    return {
        "key": replay.key,
        "run": replay.run() if with_run and replay.key else None,
        "opened": replay.opened._asdict() if replay.opened else None,
    }

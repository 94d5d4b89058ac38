"""Streamlit components from JavaScript, CSS and HTML files, with no build step."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st

_IMPORT = re.compile(r'^import \{[^}]*\} from "(\.[^"]+)";\n', re.MULTILINE)
# Streamlit also calls a component's clean-up when new data overtakes the old, although the component stays on the page.
_MOUNT = """;
export default function (component) {
  const cleanUp = mountComponent(component);
  return () => void (component.parentElement.isConnected || cleanUp?.());
}"""


def component(script: Path, isolated: bool = True) -> Callable[..., Any]:
    """Register the module `script` with the .html and .css files of the same name.

    Unless it is `isolated`, its styles apply to the whole page.
    """
    html, css = (script.with_suffix(suffix) for suffix in (".html", ".css"))
    return st.components.v2.component(
        script.stem,
        js=bundle(script).replace("export default ", "const mountComponent = ") + _MOUNT,
        html=html.read_text("utf-8") if html.exists() else None,
        css=css.read_text("utf-8") if css.exists() else None,
        isolate_styles=isolated,
    )


def style_sheet(file: Path) -> str:
    """Return the file as a style element for `st.html`."""
    return f"<style>{file.read_text('utf-8')}</style>"


def bundle(script: Path) -> str:
    """Streamlit takes one module, so each relative import is replaced by the file it names."""
    return _bundle(script.resolve(), set())


def _bundle(script: Path, seen: set[Path]) -> str:
    if script in seen:
        return ""
    seen.add(script)
    return _IMPORT.sub(lambda found: _bundle((script.parent / found[1]).resolve(), seen), script.read_text("utf-8"))

"""The view as a link: log, reading options, filters, sliders and switches in the address bar."""

import base64
import zlib
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from functools import lru_cache
from typing import Any

from pim.session.hosting import HOSTING
from pim.session.settings import Settings, read_settings, write_settings
from pim.session.workspace import MOST_PATHS, View, Workspace

UPLOAD = "upload"  # stands for any log that a link cannot reach
LARGEST_SETTINGS = 5_000_000  # bytes, unpacked


def parameters(workspace: Workspace) -> dict[str, str]:
    link = {
        "log": workspace.source.key or UPLOAD,
        "percentile": str(workspace.percentile).removesuffix(".0"),
        "top_k": str(workspace.top_k or len(workspace.full_log.variants.activities)),
    }
    opening = HOSTING.settings_for(workspace.source)
    usual = asdict(_view_of(opening))
    link |= {name: str(int(value)) for name, value in asdict(workspace.view).items() if value != usual[name]}
    if workspace.source.key and (workspace.options, workspace.filters) != (opening.reading, opening.filters):
        link["settings"] = _pack(Settings(workspace.options, workspace.filters))
    return link


def follow(workspace: Workspace, link: Mapping[str, str]) -> list[str]:
    """Open the view that a link describes. Returns a sentence for each part of it that had to be left out."""
    menu = HOSTING.menu
    source = menu.get(link.get("log", "")) or next(iter(menu.values()))
    complaints = []
    if link.get("log", source.key) != source.key:
        complaints.append(
            "This link is to an uploaded log. Uploads are private and end with their tab, so please upload it again."
            if link["log"] == UPLOAD
            else "This link names a log that is not offered here, so another one is shown."
        )
        link = {}

    def read(name: str, parse: Callable[[str], Any], default: Any) -> Any:
        try:
            return parse(link[name]) if name in link else default
        except (ValueError, KeyError, zlib.error):
            complaints.append(f"The link's value for {name} cannot be used, so it was left out.")
            return default

    opening = HOSTING.settings_for(source)
    chosen = read("settings", _unpack, opening)
    percentile = read("percentile", lambda text: replace(opening.sliders, percentile=float(text)), opening.sliders)
    sliders = read("top_k", lambda text: replace(percentile, top_k=int(text)), percentile)
    workspace.open(source, chosen.reading, chosen.filters, sliders.percentile, sliders.top_k)
    for name, usual in asdict(_view_of(opening)).items():
        setattr(workspace.view, name, read(name, _switch if isinstance(usual, bool) else _path_count, usual))
    return complaints


def _view_of(settings: Settings) -> View:
    return View(approximate=settings.sliders.approximate, refine=settings.sliders.refine)


def _switch(text: str) -> bool:
    return {"0": False, "1": True}[text]


def _path_count(text: str) -> int:
    return min(max(int(text), 1), MOST_PATHS)


@lru_cache(maxsize=64)
def _pack(settings: Settings) -> str:
    return base64.urlsafe_b64encode(zlib.compress(write_settings(settings).encode())).decode().rstrip("=")


def _unpack(text: str) -> Settings:
    return read_settings(zlib.decompressobj().decompress(base64.urlsafe_b64decode(text + "=="), LARGEST_SETTINGS))

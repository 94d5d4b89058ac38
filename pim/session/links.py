"""The view as a link: log, reading options, filters, sliders, switches and changes by hand in the address bar."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from typing import Any

from pim.explanation.cohorts.splits import Split
from pim.session.hosting import HOSTING
from pim.session.kept_uploads import Recalled
from pim.session.settings import Settings, pack_settings, read_split, unpack_settings, write_split
from pim.session.sources import Source
from pim.session.workspace import MOST_PATHS, View, Workspace

UPLOAD = "upload"  # stands for any log that a link cannot reach


def parameters(workspace: Workspace) -> dict[str, str]:
    link = {
        "log": workspace.source.key or UPLOAD,
        "percentile": str(workspace.percentile).removesuffix(".0"),
        "top_k": str(workspace.top_k or len(workspace.full_log.variants.activities)),
    }
    opening = HOSTING.settings_for(workspace.source)
    usual = asdict(_view_of(opening))
    link |= {name: str(int(value)) for name, value in asdict(workspace.view).items() if value != usual[name]}
    if workspace.steering.must_fit != opening.steering.must_fit:
        link["must_fit"] = str(workspace.steering.must_fit).removesuffix(".0")
    present = Settings(workspace.options, workspace.filters, steering=workspace.steering)
    if workspace.source.key and present != replace(opening, sliders=present.sliders):
        link["settings"] = pack_settings(present)
    if workspace.source.key and isinstance(workspace.split, Split):
        link["split"] = write_split(workspace.split)
    elif isinstance(workspace.split, Source) and workspace.split.key:
        link["against"] = workspace.split.key
    return link


def follow(workspace: Workspace, link: Mapping[str, str], upload: Recalled | None = None) -> list[str]:
    """Open the view that a link describes. Returns a sentence for each part of it that had to be left out.

    A link to an upload opens the one that the tab had open. If that is gone, the first log takes its place.
    """
    menu = HOSTING.menu
    source = menu.get(link.get("log", "")) or next(iter(menu.values()))
    complaints = []
    opening = HOSTING.settings_for(source)
    if link.get("log") == UPLOAD and upload:
        if upload.source:
            source, opening = upload.source, upload.settings
        else:
            workspace.missed_upload = upload.name
    elif link.get("log", source.key) != source.key:
        complaints.append(
            "This link is to an uploaded log. Uploads are private to their tab, so please upload it again."
            if link["log"] == UPLOAD
            else "This link names a log that is not offered here, so another one is shown."
        )
        link = {}

    def read(name: str, parse: Callable[[str], Any], default: Any) -> Any:
        try:
            return parse(link[name]) if name in link else default
        except (ValueError, KeyError):
            complaints.append(f"The link's value for {name} cannot be used, so it was left out.")
            return default

    chosen = read("settings", unpack_settings, opening)
    percentile = read("percentile", lambda text: replace(opening.sliders, percentile=float(text)), opening.sliders)
    sliders = read("top_k", lambda text: replace(percentile, top_k=int(text)), percentile)
    steering = read("must_fit", lambda text: replace(chosen.steering, must_fit=float(text)), chosen.steering)
    workspace.open(source, chosen.reading, chosen.filters, sliders.percentile, sliders.top_k, steering)
    workspace.split = read("split", read_split, None) or read("against", menu.__getitem__, None)
    for name, usual in asdict(_view_of(opening)).items():
        setattr(workspace.view, name, read(name, _switch if isinstance(usual, bool) else _path_count, usual))
    return complaints


def _view_of(settings: Settings) -> View:
    return View(approximate=settings.sliders.approximate, refine=settings.sliders.refine)


def _switch(text: str) -> bool:
    return {"0": False, "1": True}[text]


def _path_count(text: str) -> int:
    return min(max(int(text), 1), MOST_PATHS)

"""The view as a link, and back."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from pim.explanation.cohorts.splits import Split
from pim.session.hosting import HOSTING
from pim.session.narrowing import Narrowing
from pim.session.settings import Settings, Sliders, pack, read_split, unpack, with_old_edits_kept, write_split
from pim.session.sources import Source
from pim.session.view import MOST_PATHS, Refine, View

Link = dict[str, str]  # the parameters of an address
UPLOAD = "upload"  # In the address, it stands for a value that only the visitor's own tab knows.
LONGEST_VALUE = 3000  # characters; servers refuse much longer addresses
LONGEST_TITLE = 200
FILES = ("log", "model", "compared", "against")
ABOUT_THE_DATA = ("settings", "only", "pool", "split", "cases", "title")


def link_to(view: View, activities: int) -> Link:
    """Describe the whole view, leaving out what is as its log opens anyway. The log has so many `activities`."""
    link, usual = _parameters(view), _parameters(HOSTING.opening_view(view.source))
    always = {"log": view.source.id, "percentile": link["percentile"], "top_k": str(view.top_k or activities)}
    return always | {name: value for name, value in link.items() if value != usual[name]}


def _parameters(view: View) -> Link:
    return {
        "percentile": str(view.percentile).removesuffix(".0"),
        "refine": view.refine.value,
        "paths": str(view.paths),
        **{name: str(int(getattr(view, name))) for name in ("overlay", "approximate", "present", "shares")},
        "title": view.title,
        "must_fit": str(view.steering.must_fit).removesuffix(".0"),
        "settings": pack(replace(view.settings, sliders=Sliders())),
        "only": pack(view.narrowing) if view.narrowing else "",
        "model": view.own_model.id if view.own_model else "",
        "pool": view.pool or "",
        "compared": " ".join(model.id for model in view.compared_models),
        "split": write_split(view.split) if isinstance(view.split, Split) else "",
        "cases": pack(view.split) if isinstance(view.split, Narrowing) else "",
        "against": view.split.id if isinstance(view.split, Source) else "",
    }


def public_and_private(link: Link) -> tuple[Link, Link]:
    """Split a link into what the address shows, and what the tab keeps: secrets, an upload's data and long values."""
    private = {
        name: value
        for name, value in link.items()
        if (name in FILES and value not in HOSTING.menu) or len(value) > LONGEST_VALUE
    }
    public = link | dict.fromkeys(private, UPLOAD)
    if "log" in private:
        private |= {name: link[name] for name in ABOUT_THE_DATA if public.pop(name, None) is not None}
    return public, private


def completed(public: Link, private: Link) -> Link:
    """Put a link together again. What the visitor has typed into the address wins over what the tab knows."""
    hidden = {name for name, value in public.items() if value == UPLOAD}
    hidden |= set(ABOUT_THE_DATA) - public.keys() if "log" in hidden else set()
    return public | {name: str(private[name]) for name in hidden if name in private}


def view_of(link: Mapping[str, str], source: Source, find: Callable[[str], Source | None]) -> tuple[View, list[str]]:
    """Return the view of `source` that a link describes, and a sentence for each part that had to be left out.

    `find` returns the file with an id, if this visitor can have it.
    """
    view, complaints = HOSTING.opening_view(source), []

    def file(id: str) -> Source:
        if not (found := find(id)):
            raise FileNotFoundError
        return found

    readers: dict[str, Callable[[str], View]] = {
        "percentile": lambda text: replace(view, percentile=float(text)),
        "top_k": lambda text: replace(view, top_k=int(text)),
        "refine": lambda text: replace(view, refine=Refine(text)),
        "settings": lambda text: _with_packed(view, unpack(Settings, text)),
        "must_fit": lambda text: replace(view, steering=replace(view.steering, must_fit=float(text))),
        "paths": lambda text: replace(view, paths=min(max(int(text), 1), MOST_PATHS)),
        "overlay": lambda text: replace(view, overlay=_switch(text)),
        "approximate": lambda text: replace(view, approximate=_switch(text)),
        "present": lambda text: replace(view, present=_switch(text)),
        "shares": lambda text: replace(view, shares=_switch(text)),
        "title": lambda text: replace(view, title=text[:LONGEST_TITLE]),
        "only": lambda text: replace(view, narrowing=unpack(Narrowing, text)),
        "model": lambda text: replace(view, own_model=file(text)),
        "pool": lambda text: replace(view, pool=text if view.own_model else None),
        "compared": lambda text: replace(view, compared_models=tuple(map(file, text.split()))),
        "against": lambda text: replace(view, split=file(text)),
        "cases": lambda text: replace(view, split=unpack(Narrowing, text)),
        "split": lambda text: replace(view, split=read_split(text)),
    }
    for name, read in readers.items():
        try:
            view = read(link[name]) if name in link else view
        except FileNotFoundError:
            file_kind = "second log" if name == "against" else "model"
            complaints.append(f"The {file_kind} that this link names is not on the server. Please upload it again.")
        except (ValueError, KeyError):
            complaints.append(f"The link's value for {name} cannot be used, so it was left out.")
    return view, complaints


def _with_packed(view: View, packed: Settings) -> View:
    view = replace(view, reading=packed.reading, filters=packed.filters, steering=packed.steering)
    view = replace(view, rules=packed.rules, milestones=packed.milestones)
    if packed.sliders.refine is None:
        return view
    # Only links from before version 3 of the settings get here. Unless they said so, their model was not refined.
    view = replace(view, refine=view.refine or Refine.OFF)
    return replace(view, steering=with_old_edits_kept(view.settings).steering)


def _switch(text: str) -> bool:
    return {"0": False, "1": True}[text]

"""What this server offers, and to whom. `pim app` fills it in before the first visitor arrives."""

from dataclasses import dataclass, field

from pim.session.default_top_k import OPENING_TOP_K
from pim.session.settings import Settings, Sliders
from pim.session.sources import SAMPLE_SOURCES, Source
from pim.session.view import View

OPENING = Settings(sliders=Sliders(top_k=OPENING_TOP_K))


@dataclass
class Hosting:
    files: dict[str, Source] = field(default_factory=dict)
    settings: Settings = OPENING  # for the files
    shared: bool = False

    @property
    def menu(self) -> dict[str, Source]:
        """Return the only logs on the server that a visitor can open. The app starts on the first."""
        return self.files | SAMPLE_SOURCES

    def opening_view(self, source: Source) -> View:
        """Return the view in which a log is first seen."""
        return View(source).with_settings(self.settings if source.key in self.files else OPENING)


HOSTING = Hosting()

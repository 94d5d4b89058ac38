"""What this server offers, and to whom. `pim app` fills it in before the first visitor arrives."""

from dataclasses import dataclass, field

from pim.session.default_top_k import OPENING_TOP_K
from pim.session.settings import Settings, Sliders
from pim.session.sources import SAMPLE_SOURCES, Source

OPENING = Settings(sliders=Sliders(top_k=OPENING_TOP_K))


@dataclass
class Hosting:
    files: dict[str, Source] = field(default_factory=dict)
    settings: Settings = OPENING  # for the files
    shared: bool = False

    @property
    def menu(self) -> dict[str, Source]:
        """The only logs on the server that a visitor can open. The app starts on the first."""
        return self.files | SAMPLE_SOURCES

    def settings_for(self, source: Source) -> Settings:
        return self.settings if source.key in self.files else OPENING


HOSTING = Hosting()

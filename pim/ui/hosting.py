"""What this server offers, and to whom. `pim app` fills it in before the first visitor arrives."""

from dataclasses import dataclass, field

import streamlit as st

from pim.log.settings import Settings, Sliders
from pim.ui.network import THIS_MACHINE
from pim.ui.opening import OPENING_TOP_K
from pim.ui.sources import SAMPLE_SOURCES, Source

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

    @property
    def is_workshop(self) -> bool:
        """Whether visitors may be strangers, also when Streamlit was started by hand on another address."""
        return self.shared or st.get_option("server.address") not in THIS_MACHINE


HOSTING = Hosting()

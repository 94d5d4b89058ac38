"""Narrowing shows only some of the cases. Unlike a filter, it leaves the model as it is."""

import base64
from dataclasses import dataclass

import numpy as np

from pim.log.event_log import EventLog
from pim.log.selection import keep_variants
from pim.log.variants import Variants


@dataclass(frozen=True)
class Narrowing:
    fingerprint: str  # of the variants that were narrowed
    bits: str  # one for each of those variants, set if it is kept, in Base64
    reasons: tuple[str, ...]  # Each goes on from “Cases that”.

    @classmethod
    def of(cls, whole: Variants, kept: np.ndarray, reasons: tuple[str, ...]) -> "Narrowing":
        """Keep the variants with these numbers."""
        bits = np.packbits(np.isin(np.arange(len(whole)), kept))
        return cls(whole.fingerprint, base64.b64encode(bits.tobytes()).decode(), reasons)

    def kept(self, whole: Variants) -> np.ndarray:
        """Return the numbers of the kept variants, in rising order. Of another log, none is kept."""
        bits = base64.b64decode(self.bits) if whole.fingerprint == self.fingerprint else b""
        return np.flatnonzero(np.unpackbits(np.frombuffer(bits, np.uint8))[: len(whole)])

    def apply(self, log: EventLog) -> EventLog:
        return keep_variants(log, np.isin(np.arange(len(log.variants)), self.kept(log.variants)))

    def describe(self) -> str:
        return f"Cases that {' and '.join(self.reasons)}"

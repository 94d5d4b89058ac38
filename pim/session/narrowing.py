"""A set of cases as a small value that a link can hold.

Narrowing the view to such a set shows only its cases. Unlike a filter, that leaves the model as it is.
"""

import base64
import hashlib
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from pim.base.errors import InputError
from pim.explanation.rules import Outcome, Rule, check_rule
from pim.log.case_set import CaseSet
from pim.log.event_log import EventLog


@dataclass(frozen=True)
class RuleOutcome:
    """The cases that have this outcome of a rule, or with `keep` off all others."""

    rule: Rule
    outcome: Outcome
    keep: bool = True


@dataclass(frozen=True)
class Narrowing:
    """The cases that have all `outcomes`, and whose bit is set if there are bits.

    A bit for each case makes a long link, so `of` uses the outcomes alone, or a bit for each variant, where it can.
    """

    fingerprint: str  # of the variants or of the case ids that the bits stand for
    bits: str  # in Base64
    reasons: tuple[str, ...]  # Each goes on from “Cases that”.
    by_case: bool = False
    outcomes: tuple[RuleOutcome, ...] = ()

    @classmethod
    def of(
        cls, cases: CaseSet, rule_log: EventLog, reasons: tuple[str, ...], outcomes: tuple[RuleOutcome, ...]
    ) -> "Narrowing":
        whole = cases.log
        for shorter in (
            cls("", "", reasons, False, outcomes),
            cls(whole.variants.fingerprint, _packed(cases.counts > 0), reasons, False, outcomes),
        ):
            if np.array_equal(shorter.cases(whole, rule_log).marked, cases.marked):
                return shorter
        return cls(_fingerprint_of_ids(whole), _packed(cases.marked), reasons, by_case=True)

    def cases(self, whole: EventLog, rule_log: EventLog) -> CaseSet:
        """Return the set among the cases that the filters keep. Of another log, it has none."""
        everything = CaseSet.everything(whole)
        marked = np.zeros_like(everything.marked)
        with suppress(InputError, ValueError):  # The log lacks what a rule asks about, or the link is damaged.
            kept = self._marked_by_bits(whole) if self.fingerprint else everything.marked
            for each in self.outcomes:
                kept = kept & (check_rule(rule_log, each.rule).cases(each.outcome).in_log(whole).marked == each.keep)
            marked = kept
        return CaseSet(whole, marked, " and ".join(self.reasons))

    def _marked_by_bits(self, whole: EventLog) -> np.ndarray:
        fingerprint = _fingerprint_of_ids(whole) if self.by_case else whole.variants.fingerprint
        packed = np.frombuffer(base64.b64decode(self.bits) if fingerprint == self.fingerprint else b"", np.uint8)
        if self.by_case and whole.cases:
            return CaseSet.of_cases(whole, np.flatnonzero(np.unpackbits(packed)[: len(whole.cases.ids)]), "").marked
        return CaseSet.of_variants(whole, np.flatnonzero(np.unpackbits(packed)[: len(whole.variants)]), "").marked

    def describe(self) -> str:
        return f"Cases that {' and '.join(self.reasons)}"


def _packed(marked: np.ndarray) -> str:
    return base64.b64encode(np.packbits(marked).tobytes()).decode()


def _fingerprint_of_ids(log: EventLog) -> str:
    return hashlib.blake2b(ascii(log.cases and log.cases.ids.tolist()).encode(), digest_size=16).hexdigest()

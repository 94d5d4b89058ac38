"""Random cases of a large log, whose overlay is shown while the whole log is aligned."""

import numpy as np

from pim.log.selection import positions
from pim.log.variants import Variants, group_traces, offsets_of
from pim.ui.cache import Cache

LARGE = 400_000  # events in the variants; below this the whole log is aligned about as soon
SAMPLE_EVENTS = 50_000  # about
FEWEST_CASES = 200  # a smaller sample would mislead

_samples: Cache[Variants] = Cache(8)


def sample_of(variants: Variants) -> Variants | None:
    """The same cases every time, each as likely as any other. None where a sample would not help."""
    if len(variants.events) < LARGE:
        return None
    cases = SAMPLE_EVENTS * variants.case_count // variants.event_count
    return _samples.get(variants.fingerprint, lambda: _drawn(variants, cases)) if cases >= FEWEST_CASES else None


def _drawn(variants: Variants, cases: int) -> Variants:
    numbers = np.random.default_rng(0).choice(variants.case_count, cases, replace=False)
    chosen = np.searchsorted(np.cumsum(variants.counts), numbers, side="right")
    lengths = variants.lengths[chosen]
    events = variants.events[positions(variants.offsets[chosen], lengths)]
    return group_traces(variants.activities, events, offsets_of(lengths))[0]

"""Random cases of a large log, whose overlay is shown while the whole log is aligned."""

from pim.log.variants import Variants
from pim.session.store import STORE

LARGE = 400_000  # events in the variants; below this the whole log is aligned about as soon
SAMPLE_EVENTS = 50_000  # about
FEWEST_CASES = 200  # a smaller sample would mislead


def sample_of(variants: Variants) -> Variants | None:
    """Return the same random cases every time, or None where a sample would not help."""
    if len(variants.events) < LARGE:
        return None
    cases = SAMPLE_EVENTS * variants.case_count // variants.event_count
    if cases < FEWEST_CASES:
        return None
    return STORE.get(("sample", variants.fingerprint), lambda _: variants.sample(cases))

"""What has become of the analyst's wishes in the log and the model at hand, in plain words."""

from collections.abc import Collection, Iterator
from itertools import compress

from pim.base.wording import counted, named, quoted
from pim.conformance.result import Conformance
from pim.discovery.sublog import most_frequent
from pim.editing.parts import part_name
from pim.editing.steering import Steering


def lapsed(steering: Steering, result: Conformance) -> Iterator[str]:
    """Name each wish that no longer applies. It is kept, and applies again to a log or a model that has its subject."""
    activities, ticked = result.variants.activities, set(steering.must_fit_variants)
    for lock in steering.locks:
        absent = lock.block.activities.difference(activities)
        if absent == lock.block.activities:
            yield f"The lock on {part_name(lock.block)} does not apply, as this log has no such events."
        elif absent:
            yield f"The lock on {part_name(lock.block)} holds without {_absent(absent)}."
    if absent := frozenset(steering.taken_out).difference(activities):
        yield f"There is no need to take out {_absent(absent)}."
    found = set(map(result.variants.trace, steering.requirement.ticked_in(result.variants).tolist()))
    if missing := [" → ".join(trace) for trace in sorted(ticked - found)]:
        yield f"This log lacks {counted(len(missing), 'variant')} ticked to fit: {named(missing, most=3)}."
    for each in steering.accepted:
        if not result.detours.get(each.detour):
            yield f"An accepted deviation does not occur with this log and model: {quoted(each.sentence, 200)}."


def _absent(names: Collection[str]) -> str:
    return f"{named(sorted(names))}, which this log lacks"


def overruled(steering: Steering, result: Conformance, top_k: int | None) -> Iterator[str]:
    """Say which gave way in the finished model: top k to locks or required cases, or required cases to locks."""
    variants = result.variants
    required = steering.requirement.variants_in(variants)
    if len(unfit := required[result.variant_costs[required] > 0]):
        cases = counted(int(variants.counts[unfit].sum()), "case")
        winner = "Your edits and locks win over “must fit”: they rule out"
        reason = winner if steering.has_edits else "The alignment finds deviations in"
        yield f"{reason} {len(unfit):,} of {counted(len(required), 'required variant')} ({cases})."
    beyond = result.model.activities.difference(compress(variants.activities, most_frequent(variants, top_k)))
    for winner, added in (("“Must fit” wins", beyond - steering.locked), ("Locks win", beyond & steering.locked)):
        if added:
            yield f"{winner} over top k, with {counted(len(added), 'activity', 'activities')} beyond the top {top_k}."

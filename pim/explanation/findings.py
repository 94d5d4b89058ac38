"""The findings of a report, each as a sentence with its figure."""

import numpy as np

from pim.base.wording import counted, share, short
from pim.explanation.naming import NodeNames
from pim.explanation.replay import LogReplay
from pim.explanation.times import Times
from pim.log.splitting import original_activity
from pim.log.summary import why_no_times
from pim.log.variants import Variants

MOST_FINDINGS = 5  # of each kind


def bottlenecks(replay: LogReplay) -> list[str]:
    """Describe the activities that cases wait for longest in all."""
    if why_no_times(replay.log):
        return []
    times, clock = Times(replay), replay.log.clock
    waits, names = times.by_total(times.waiting), NodeNames(replay.conformance.graph, replay.conformance.outside)
    total = sum(wait.total for wait in waits.values())
    return [
        f"The wait for {short(names[task])} is {share(wait.total, total)} of all waiting: a median of "
        f"{clock.words(wait.median)} and a mean of {clock.words(wait.mean)}, over {counted(wait.measured, 'wait')}."
        for task, wait in list(waits.items())[:MOST_FINDINGS]
    ]


def rework(variants: Variants) -> list[str]:
    """Describe the activities that the most cases do more than once. The parts of a split activity count as one."""
    names, originals = np.unique([original_activity(name) for name in variants.activities], return_inverse=True)
    pairs, times = np.unique(variants.variant_of_events() * len(names) + originals[variants.events], return_counts=True)
    owners, activities = np.divmod(pairs, len(names))
    cases, repeats = (
        np.bincount(activities, variants.counts[owners] * weight).astype(int).tolist()
        for weight in (times > 1, times - 1)
    )
    return [
        f"{short(str(names[each]))} is done more than once in {counted(cases[each], 'case')} "
        f"({share(cases[each], variants.case_count)}), with {counted(repeats[each], 'repeat')} in all."
        for each in sorted(range(len(cases)), key=lambda each: -cases[each])[:MOST_FINDINGS]
        if cases[each]
    ]

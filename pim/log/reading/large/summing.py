"""One log from the variants and reports of its slices."""

import operator
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from pim.base import limits
from pim.log.event_log import EventLog
from pim.log.reading import damage, lifecycle
from pim.log.reading.assembling import mapping_columns, no_usable_events
from pim.log.reading.large.plan import Plan, Report
from pim.log.reading.notes import worded
from pim.log.reading.options import DATE_ORDERS
from pim.log.reading.times.row_times import Reach, likely_orders
from pim.log.variants import Variants, group_traces, offsets_of

LEAST_WAITING = 5_000_000  # events

Pass = Callable[[Plan], tuple[Variants, list[Report]]]


def whole_log(plan: Plan, run: Pass, notes: Sequence[str], last_note: str) -> EventLog:
    """`run` reads every slice. It is called again if some slice had too little to go by, and read itself wrongly."""
    variants, reports = run(plan)
    while (better := _settled(plan, reports)) != plan:
        plan = better
        variants, reports = run(plan)
    if faults := [report.time_faults for report in reports if report.time_faults]:
        reduce(operator.add, faults).check()
    if refusal := next((report.refusal for report in reports if report.refusal), None):
        raise refusal
    found = worded(note for report in reports for note in report.notes)
    if not len(variants):
        raise no_usable_events(plan.name, found)
    limits.check(len(variants.activities), limits.ACTIVITIES, plan.name, "different activities")
    on_order = damage.on_order(sum((report.steps for report in reports), Counter()))
    told = worded([*notes, *plan.mapping.notes, *found, *on_order, *damage.on_log(variants), last_note])
    return EventLog(plan.name, variants, None, mapping_columns(plan.mapping), told)


def added(slices: Iterable[Variants]) -> Variants:
    """Slices wait until they outweigh the sum so far, which keeps both time and memory linear."""
    total, waiting = Variants.from_traces({}), []
    for variants in slices:
        waiting.append(variants)
        if sum(len(each.events) for each in waiting) > max(LEAST_WAITING, len(total.events)):
            total, waiting = _merged([total, *waiting]), []
    return _merged([total, *waiting])


def _settled(plan: Plan, reports: Sequence[Report]) -> Plan:
    """One order of day and month, and one lifecycle mode, hold for the whole log."""
    if dated := [report for report in reports if report.reaches]:
        orders = likely_orders({order: _joined([each.reaches[order] for each in dated]) for order in DATE_ORDERS})
        if any(report.orders != orders for report in dated):
            return replace(plan, orders=orders)
    seen = set().union(*(report.kinds_seen for report in reports))
    mode = lifecycle.choose_mode(plan.options.lifecycle, seen)
    if mode == "merge" and any(report.unmerged for report in reports):
        return replace(plan, options=replace(plan.options, lifecycle=mode))
    return plan


def _joined(reaches: Sequence[Reach]) -> Reach:
    dates, firsts, lasts = zip(*[reach for reach in reaches if reach.dates] or reaches, strict=True)
    return Reach(sum(dates), min(firsts), max(lasts))


def _merged(slices: Sequence[Variants]) -> Variants:
    codes: dict[str, int] = {}
    events = [
        np.array([codes.setdefault(name, len(codes)) for name in each.activities], np.int32)[each.events]
        for each in slices
    ]
    offsets = offsets_of(np.concatenate([each.lengths for each in slices]))
    counts = np.concatenate([each.counts for each in slices])
    return group_traces(list(codes), np.concatenate(events), offsets, counts)[0]

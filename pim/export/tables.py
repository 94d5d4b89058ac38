"""Builds the tables of deviations, cases and waits."""

from collections import Counter
from functools import cache

import numpy as np
import pandas as pd

from pim.base.errors import InputError
from pim.conformance.result import Conformance
from pim.explanation.detour_sentences import Narrator
from pim.explanation.replay import LogReplay
from pim.explanation.times import Times
from pim.log.elapsed import beginnings, completions, wait_seconds
from pim.log.event_log import EventLog
from pim.log.listings import case_list
from pim.log.selection import event_activities, event_cases
from pim.log.summary import why_no_times
from pim.log.tally import CASES, EVENTS, MEAN_WAIT, WAIT, Tally
from pim.model.graph import NodeKind

DEVIATION_COLUMNS = [
    "source",
    "target",
    "cases",
    "share_of_cases",
    "occurrences",
    "kind",
    "meaning",
    "source_id",
    "target_id",
    "detour",
    "detour_cases",
]


def deviation_table(conformance: Conformance) -> pd.DataFrame:
    """Return a row for each yellow path, most cases first, described by the most frequent detour that takes it.

    An end of a path that is no activity is in brackets.
    """
    total, describe = conformance.variants.case_count, cache(Narrator(conformance).describe)
    fan_out = Counter(flow.source for flow in conformance.graph.flows)
    places = {node.id: _place(node.kind, fan_out[node.id]) for node in conformance.graph.nodes}
    rows = [
        (
            places[path.source_id] if path.source is None else path.source,
            places[path.target_id] if path.target is None else path.target,
            path.cases,
            round(path.cases / total, 6),
            path.occurrences,
            describe(detour).kind.value,
            describe(detour).sentence,
            path.source_id,
            path.target_id,
            describe(detour).sentence,
            detour.cases,
        )
        for path in conformance.deviations
        for detour in [conformance.detours.most_frequent_on(path.source_id, path.target_id)]
    ]
    return pd.DataFrame(rows, columns=DEVIATION_COLUMNS)


def _place(kind: NodeKind, ways_out: int) -> str:
    if kind is NodeKind.AND:
        return "(parallel split)" if ways_out > 1 else "(parallel join)"
    return f"({kind})"


def case_table(log: EventLog, conformance: Conformance) -> pd.DataFrame:
    """Return a row for each case, in the order of the log. A variant's number is its rank in `log`, from 1."""
    if log.cases is None:
        raise InputError("This log holds only variants and no case ids, so export its deviations instead.")
    variant = log.cases.variant
    return case_list(
        log,
        cost=conformance.variant_costs[variant],
        fitness=conformance.alignments.variant_fitness()[variant].round(6),
        exact=~np.isin(variant, conformance.alignments.approximated),
    )


def wait_table(log: EventLog, conformance: Conformance) -> pd.DataFrame:
    """Return a row for each two activities of which one enabled the other, the most waits first. Times are seconds."""
    table = _waits(log, conformance).table([CASES, EVENTS, WAIT, MEAN_WAIT])
    return table.rename(columns={EVENTS: "occurrences", WAIT: "median", MEAN_WAIT: "mean"})


def case_wait_table(log: EventLog, conformance: Conformance) -> pd.DataFrame:
    """Return a row for each wait of each case, in the order of the log, with times as the file shows them."""
    waits = _waits(log, conformance)
    assert log.cases
    events = np.flatnonzero(waits.earlier >= 0)
    enablers = waits.earlier[events]
    return pd.DataFrame(
        {
            "case_id": pd.array(log.cases.ids, "str").take(event_cases(log.cases)[events]),
            "source": waits.rows[events],
            "target": waits.columns[events],
            "start": completions(log, enablers).local,
            "end": beginnings(log, events).local,
            "seconds": wait_seconds(log, enablers, events),
            "clock": log.clock.name,
        }
    )


def _waits(log: EventLog, conformance: Conformance) -> Tally:
    if reason := why_no_times(log):
        raise InputError(f"There are no waits to list. {reason}")
    assert log.cases
    enablers = Times(LogReplay(log, conformance)).enablers()
    targets = pd.Categorical.from_codes(event_activities(log.variants, log.cases), log.variants.activities)
    return Tally(log, ("source", "target"), targets.take(enablers, allow_fill=True), targets, enablers)

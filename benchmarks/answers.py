"""How long a rule and "Why these cases?" take on a simulated log of 2.5 million events, in CPU seconds."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import pandas as pd

import pim
from benchmarks.measuring import header, milliseconds, ratio, row
from pim.explanation.attributes import why_table
from pim.explanation.rules import Rule, check_rule
from pim.explanation.trend import rule_histogram, rule_trend
from pim.log.samples.purchase_to_pay import Purchasing

CASES = 245_000
FIRST, THEN = "Send purchase order", "Pay invoice"
IN_TIME, FOUR_EYES = Rule(FIRST, THEN, 10 * 86400), Rule("Post invoice", "Match to order", resource="other")
XES_NAMES = {"Case ID": "case:concept:name", "Activity": "concept:name", "Timestamp": "time:timestamp"}


def cpu_seconds(action: Callable[[], object], rounds: int = 3) -> float:
    times = []
    for _ in range(rounds):
        start = time.process_time()
        action()
        times.append(time.process_time() - start)
    return sorted(times)[rounds // 2]


def main() -> None:
    import pm4py
    from pm4py.algo.filtering.pandas.ltl import ltl_checker

    table = Purchasing(cases=CASES, seed=1).table()
    with tempfile.TemporaryDirectory() as folder:
        table.to_csv(path := Path(folder) / "orders.csv", index=False)
        log, reading = pim.read_log(path), cpu_seconds(lambda: pim.read_log(path))
    frame = table.rename(columns=XES_NAMES).astype({"concept:name": str, "Resource": str})
    frame["time:timestamp"] = pd.to_datetime(frame["time:timestamp"], utc=True)
    check, limits = check_rule(log, IN_TIME), {ltl_checker.Parameters.TIMESTAMP_DIFF_BOUNDARIES: [(0, IN_TIME.within)]}
    answers = {
        "A time limit": (
            lambda: check_rule(log, IN_TIME).counts,
            lambda: ltl_checker.eventually_follows(frame, [FIRST, THEN], limits),
        ),
        "Another resource": (
            lambda: check_rule(log, FOUR_EYES).counts,
            lambda: pm4py.filter_four_eyes_principle(frame, FOUR_EYES.first, FOUR_EYES.then, resource_key="Resource"),
        ),
        "The spread and the trend": (lambda: (rule_histogram(check), rule_trend(check)), None),
        "Why these cases?, the first time": (lambda: why_table(check.cases("broken")), None),
    }
    print(f"\nReading {log.variants.event_count:,} events from CSV takes {reading:.1f} s.")
    header("Answer", "Time", "Share of reading", "pm4py", "Speed-up")
    for name, (ours, theirs) in answers.items():
        own, peer = cpu_seconds(ours), theirs and cpu_seconds(theirs)
        row(
            name,
            milliseconds(own),
            f"{own / reading:.1%}",
            *([milliseconds(peer), ratio(peer / own)] if peer else ["", ""]),
        )

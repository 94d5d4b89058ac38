"""Logs to try the product on. The business logs are simulated, from fixed seeds."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from pim.log.samples.help_desk import help_desk
from pim.log.samples.purchase_to_pay import purchase_to_pay

L0 = {"abce": 1, "acbf": 1, "abcdcbe": 2, "acbdbcf": 1, "acbdbcdbcf": 1, "ag": 9, "agcg": 1}


@dataclass(frozen=True)
class Sample:
    title: str
    description: str
    frame: Callable[[], pd.DataFrame]


def running_example() -> pd.DataFrame:
    traces = [trace for trace, count in L0.items() for _ in range(count)]
    rows = [(str(case), activity) for case, trace in enumerate(traces, 1) for activity in trace]
    return pd.DataFrame(rows, columns=["Case ID", "Activity"])


SAMPLES = {
    "purchase-to-pay": Sample(
        "Purchase-to-pay (simulated)",
        "A simulated year of purchase orders, from requisition to payment, with sites, vendors and amounts.",
        purchase_to_pay,
    ),
    "help-desk": Sample(
        "Help desk (simulated)",
        "A simulated year of support tickets, with the start and end time of every step.",
        help_desk,
    ),
    "running-example": Sample(
        "The paper's running example",
        "The 16 cases of log L0 in Brons, Scheepens and Fahland (2021). It has no times.",
        running_example,
    ),
}

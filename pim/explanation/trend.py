"""Conformance over time."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pim.explanation.replay import LogReplay
from pim.log.summary import PERIODS, shown_spans

MOST_PERIODS = 60
CASES_A_PERIOD = 20  # fewer, on average, and the shares are mostly noise


class Trend(NamedTuple):
    period: str
    table: pd.DataFrame  # by the start of each period that has cases: cases, fitting, fitness, chosen


def trend(replay: LogReplay, chosen: np.ndarray) -> Trend:
    """Group the cases by the period in which they begin. The column "chosen" is the share that has these variants."""
    cases, result = replay.log.cases, replay.conformance
    assert cases is not None and replay.kept is None
    begins = pd.Series(shown_spans(cases)[0]).dropna()
    variant = cases.variant[begins.index]
    days = (begins.max() - begins.min()) / pd.Timedelta(days=1)
    most = np.clip(len(begins) // CASES_A_PERIOD, 12, MOST_PERIODS)
    period = next((name for name, (_, length) in PERIODS.items() if days <= most * length), "year")
    per_case = pd.DataFrame(
        {
            "fitting": result.variant_costs[variant] == 0,
            "fitness": result.alignments.variant_fitness()[variant],
            "chosen": np.isin(variant, chosen),
        }
    )
    groups = per_case.groupby(pd.PeriodIndex(begins.dt.to_period(PERIODS[period][0])))
    return Trend(period, groups.mean().assign(cases=groups.size()).to_timestamp())

"""Conformance and rules by period, and the spread of a rule's times."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from pim.base.wording import DAY
from pim.explanation.replay import LogReplay
from pim.explanation.rules import ABSENT, OUTCOMES, RuleCheck
from pim.log.summary import PERIODS, shown_spans

MOST_PERIODS = 60
CASES_A_PERIOD = 20  # With fewer, on average, the shares are mostly noise.
MOST_TICKS, BINS_A_TICK = 6, 6
ROUND_TIMES = [6, 30, 60, 300, 900, 1800, *(3600 * n for n in (1, 3, 6, 12)), *(DAY * n for n in (1, 3, 6, 12, 30, 90))]


class Trend(NamedTuple):
    period: str
    table: pd.DataFrame  # It has a row for each period with cases: their number, and the mean of each measure.


class TimeHistogram(NamedTuple):
    step: float  # the seconds in a bin, which includes its upper end
    cases: np.ndarray  # The last bin has all longer times.


def trend(replay: LogReplay, chosen: np.ndarray) -> Trend:
    """Group the cases by the period in which they begin. The column "chosen" is the share that has these variants."""
    cases, result = replay.log.cases, replay.conformance
    assert cases is not None and replay.kept is None
    measures = {
        "fitting": result.variant_costs[cases.variant] == 0,
        "fitness": result.alignments.variant_fitness()[cases.variant],
        "chosen": np.isin(cases.variant, chosen),
    }
    return _by_period(shown_spans(cases)[0], measures)


def rule_trend(check: RuleCheck) -> Trend:
    """Return the share of each outcome, by the period of the rule's first event."""
    assert check.log.cases
    own = check.outcomes != ABSENT
    shares: dict[str, np.ndarray] = {name: check.outcomes[own] == code for code, name in enumerate(OUTCOMES)}
    return _by_period(check.log.cases.shown(check.rows[0][own]), shares)


def _by_period(times: np.ndarray, measures: Mapping[str, np.ndarray]) -> Trend:
    moments = pd.DatetimeIndex(times)
    days = (moments.max() - moments.min()) / pd.Timedelta(days=1) if moments.notna().any() else 0
    most = np.clip(moments.notna().sum() // CASES_A_PERIOD, 12, MOST_PERIODS)
    period = next((name for name, (_, length) in PERIODS.items() if days <= most * length), "year")
    groups = pd.DataFrame(measures).groupby(moments.to_period(PERIODS[period][0]))
    return Trend(period, groups.mean().assign(cases=groups.size()).to_timestamp())


def rule_histogram(check: RuleCheck) -> TimeHistogram:
    """Count the times between a rule's two events in bins. The limit, if there is one, is the end of a bin."""
    seconds, limit = check.seconds[~np.isnan(check.seconds)].clip(0), check.rule.within
    usual = float(np.quantile(seconds, 0.95))
    tick = limit or next((time for time in ROUND_TIMES if usual <= MOST_TICKS * time), 360 * DAY)
    bins = BINS_A_TICK * int(np.clip(np.ceil(usual / tick), 2, MOST_TICKS))
    numbers = np.ceil(np.round(seconds * BINS_A_TICK / tick, 9)).clip(1, bins + 1).astype(int) - 1
    return TimeHistogram(tick / BINS_A_TICK, np.bincount(numbers, minlength=bins + 1))

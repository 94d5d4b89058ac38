"""Conformance by the period in which cases begin."""

import numpy as np
import streamlit as st

from pim.base.wording import score
from pim.drawing.svg import BLUE, YELLOW
from pim.explanation.trend import trend
from pim.log.summary import why_no_times
from pim.session.analysis import Analysis
from pim.ui.pages.deviations.charts import GREEN, Line, by_period
from pim.ui.pages.deviations.ranking import chosen_finding

HEIGHT = 620


def show(analysis: Analysis) -> None:
    if obstacle := why_no_times(analysis.replay.log):
        st.info(f"There is no view over time. {obstacle}")
        return
    finding = chosen_finding(analysis)
    found = trend(analysis.replay, finding.detour.variants if finding else np.empty(0, int))
    lines = [Line("fitness", "Mean fitness", GREEN, score), Line("fitting", "Cases that fit", BLUE)]
    by_period(found, [*lines, Line("chosen", finding.sentence, YELLOW)] if finding else lines, HEIGHT, "trend")
    st.caption(
        f"Cases by the {found.period} in which they begin. Shares swing where there are few cases, and the last "
        "cases may be unfinished."
        + (" The yellow line is the share with the deviation chosen in the ranking." if finding else "")
    )

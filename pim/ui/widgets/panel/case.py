"""One case or variant with its alignment."""

from collections.abc import Iterator

import numpy as np

from pim.base.wording import duration, listed, score, share, short
from pim.explanation.times import event_times
from pim.log.listings import filled_cells
from pim.session.analysis import Analysis
from pim.session.choices import OpenCase
from pim.ui.widgets import markup
from pim.ui.widgets.panel import case_group

MOVES_SHOWN = 2000


def show(analysis: Analysis, opened: OpenCase) -> None:
    """Show the case of a token that was clicked in the replay."""
    cases = analysis.replay.log.cases
    found = np.flatnonzero(cases.ids == opened.id) if cases else np.empty(0, int)
    if cases is None or not len(found):
        markup.show(*alignment(analysis, opened.variant, None))
        return
    [attributes] = filled_cells(cases.case_attributes.iloc[found[:1]])
    markup.show(
        *alignment(analysis, opened.variant, int(found[0])),
        markup.bullets(f"{name}: {short(value)}" for name, value in attributes.items()),
    )


def alignment(analysis: Analysis, variant: int, case: int | None) -> Iterator[str]:
    replay, chosen = analysis.replay, np.array([variant])
    result, cases, times = replay.conformance, replay.log.cases, analysis.times
    count, moves = replay.case_count(chosen), result.moves(variant)
    figures = {
        "Cases": f"{count:,} ({share(count, replay.variants.case_count)})",
        "Cost": f"{result.variant_costs[variant]:,}",
        "Fitness": score(result.alignments.variant_fitness()[variant]),
    }
    notes: list[str] = []
    if cases is None or case is None:
        figures = {"Variant": f"{variant + 1:,}"} | figures
        if times and (spread := times.duration(chosen)):
            figures["Median duration"] = duration(spread.median)
    else:
        figures = {"Case": str(cases.ids[case]), "Variant": f"{variant + 1:,}"} | figures
        del figures["Cases"]
        if times and not np.isnan(times.durations[case]):
            figures["Duration"], notes = duration(times.durations[case]), event_times(cases, case)
    yield markup.figures(figures)
    yield markup.strip(moves, 0, MOVES_SHOWN, notes)
    yield markup.STRIP_KEY
    if variant in result.alignments.approximated:
        yield markup.text("This is a linear-time alignment, so a cheaper one may exist.", "warning")
    if cases is not None and case is None:
        ids = [str(each) for each in cases.ids[replay.cases_of(chosen)[: case_group.IDS_SHOWN]]]
        yield markup.text(f"Case ids: {listed(ids, total=count)}", "note")

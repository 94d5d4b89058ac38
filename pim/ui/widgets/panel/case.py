"""Cases and variants with their alignments."""

from collections.abc import Iterator

import numpy as np

from pim.base.wording import counted, score, share, short
from pim.conformance.selection import select_detours
from pim.conformance.tree.hops import AFTER, EVENT
from pim.explanation.replay import LogReplay
from pim.explanation.times import event_times
from pim.log.listings import filled_cells
from pim.session.analysis import Analysis, analyse
from pim.session.choices import OpenCase
from pim.ui.widgets import markup, model_picture
from pim.ui.widgets.progress import wait_for_alignment, wait_for_model
from pim.ui.widgets.visitor import choices, choose, current

MOVES_SHOWN, MOST_PATHS, PICTURE_HEIGHT = 2000, 40, 380
VARIANTS_SHOWN, MOVES_AROUND = 4, 9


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


def on_model(variant: int, case: int | None = None) -> None:
    """Show a variant or case of the log in view, as a strip and on the Explore page's model."""
    workspace = current()
    wait_for_model(workspace)
    aligned = wait_for_alignment(workspace, workspace.tree).shown
    markup.show(*alignment(analyse(workspace.log, aligned), variant, case))
    result = analyse(workspace.log, aligned, np.array([variant])).replay.conformance
    skipped = {move.activity for move in result.moves(0)} - set(result.variants.trace(0))
    selection = select_detours(result, MOST_PATHS, unfolded=choices().unfolded)
    passed = (part for part, count in (result.node_counts | result.flow_counts).items() if count)
    lit = [*(path.id for path in selection.paths), *selection.folds, *passed]  # The first one comes into view.

    def unfold(part: str | None) -> None:
        choose(unfolded=part if part in selection.folds else None)

    model_picture.show(result, selection, "variant_picture", lit, unfold, skipped, height=PICTURE_HEIGHT)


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
            figures["Median duration"] = replay.log.clock.words(spread.median)
    else:
        figures = {"Case": str(cases.ids[case]), "Variant": f"{variant + 1:,}"} | figures
        del figures["Cases"]
        if times and not np.isnan(times.durations[case]):
            figures["Duration"], notes = replay.log.clock.words(times.durations[case]), event_times(cases, case)
    yield markup.figures(figures)
    yield markup.strip(moves, 0, MOVES_SHOWN, notes)
    yield markup.STRIP_KEY
    if variant in result.alignments.approximated:
        yield markup.text("This is a linear-time alignment, so a cheaper one may exist.", "warning")


def top_variants(replay: LogReplay, part: str, variants: np.ndarray) -> Iterator[str]:
    """Yield the most frequent variants of a part. A long one is shown around where it first passes the part."""
    yield markup.heading("Most frequent variants" if len(variants) > VARIANTS_SHOWN else "Variants")
    cases, hops, shown = replay.case_count(variants), replay.hops_at(part), variants[:VARIANTS_SHOWN]
    for variant, number in zip(shown.tolist(), (replay.in_log(shown) + 1).tolist(), strict=True):
        count, moves = int(replay.variants.counts[variant]), replay.conformance.moves(variant)
        events = replay.rows[hops[replay.hop_variants[hops] == variant]][:, [AFTER, EVENT]].max(axis=1)
        position = events.min() - replay.variants.offsets[variant] if len(events) else -1
        centre = next((index for index, move in enumerate(moves) if move.position == position), 0)
        first = max(0, min(centre - MOVES_AROUND // 2, len(moves) - MOVES_AROUND))
        yield markup.text(f"Variant {number:,}: {counted(count, 'case')} ({share(count, cases)})", "note")
        yield markup.strip(moves, first, first + MOVES_AROUND)
    if replay.conformance.variant_costs[shown].any():
        yield markup.STRIP_KEY

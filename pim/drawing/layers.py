"""Marks and legends that lay shares, times, weak blocks or changes over the picture."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

from pim.conformance.selection import Selection
from pim.drawing.labels import short_share
from pim.drawing.marks import LegendEntry, Mark, scale_colour
from pim.explanation.changes import Changes
from pim.explanation.replay import LogReplay
from pim.explanation.statements import Misplaced
from pim.explanation.times import Spread, Times
from pim.log.clock import Clock
from pim.model.graph import Block, Node, NodeKind, activity_id

Layer = tuple[dict[str, Mark], list[LegendEntry]]

UNTIMED, WEAK, ADDED, REMOVED, MOVED = "#b4bdca", "#c2185b", "#1b8a4b", "#c62828", "#7a5cc6"
SCALE_RANGE = 300  # the longest time over the shortest that still gets a colour of its own


def shares(replay: LogReplay, selection: Selection) -> dict[str, str]:
    """Return for each box and line the share of the cases that pass it, however often they do."""
    graph, total = replay.conformance.graph, replay.variants.case_count
    tasks = (node.id for node in graph.nodes if node.kind is NodeKind.TASK)
    parts = (*tasks, *selection.boxes, *(flow.id for flow in graph.flows))
    cases = {part: replay.case_count(replay.variants_at(part)) for part in parts}
    cases |= {path.id: path.cases for path in selection.paths}
    return {part: short_share(count, total) for part, count in cases.items()}


class TimeScale:
    """A colour scale for times. It is logarithmic, as the waits in one process run from seconds to months."""

    def __init__(self, seconds: list[float]) -> None:
        positive = [value for value in seconds if value > 0] or [1]
        self.high = max(positive)
        self.low = max(min(positive), self.high / SCALE_RANGE)

    def colour(self, seconds: float) -> str:
        reach = math.log(self.high / self.low)
        return scale_colour(math.log(max(seconds, self.low) / self.low) / reach if reach else 0)

    def legend(self, title: str, clock: Clock) -> list[LegendEntry]:
        stops = {clock.words(value): value for value in (self.low, math.sqrt(self.low * self.high), self.high)}
        texts = [f"{title} in {clock.name}: up to {text}" if index == 0 else text for index, text in enumerate(stops)]
        return [LegendEntry(text, self.colour(value)) for text, value in zip(texts, stops.values(), strict=True)]


def times(timing: Times, statistic: str) -> Layer:
    """Return the layer that shows waiting and service times.

    A wait is written once, on the line into its task. Tasks show their service time where that is known.
    """
    result = timing.replay.conformance
    tasks = {node.id for node in result.graph.nodes if node.kind is NodeKind.TASK} | set(result.outside)
    lines = {flow.id: flow.target for flow in result.graph.flows} | {d.id: d.target_id for d in result.deviations}
    waits = {part: timing.waiting(part) for part in (*lines, *tasks)}
    services = {task: timing.service(task) for task in tasks}
    # Yellow paths take no colour, so the outliers among them must not stretch the scale.
    coloured = (waits[part] for part in (*result.flow_counts, *tasks - result.outside.keys()))
    scale = TimeScale([getattr(times, statistic) for times in (*coloured, *services.values()) if times])
    marks, clock = {}, timing.clock
    for line, target in lines.items():
        if wait := waits[line]:
            seconds = getattr(wait, statistic)
            # A path keeps its yellow, or it could not be told from the model.
            colour = scale.colour(seconds) if line in result.flow_counts else None
            text = clock.words(seconds).replace(" work", "")  # A line has little room, and the legend names the clock.
            marks[line] = Mark(text if target in tasks else "", colour, note=_note(clock, Wait=wait))
        else:
            note = _note(clock, **{"Done before the other branches by": timing.idling(line)})
            marks[line] = Mark("", UNTIMED if line in result.flow_counts else None, note=note)
    for task in tasks:
        wait, service = waits[task], services[task]
        shown = service if timing.has_starts else wait
        colour = scale.colour(getattr(shown, statistic)) if shown else UNTIMED
        badge = clock.words(getattr(service, statistic)) if service else None
        marks[task] = Mark(
            badge, None if task in result.outside else colour, note=_note(clock, Wait=wait, Service=service)
        )
    title = f"{statistic.capitalize()} {'wait on lines, service on tasks' if timing.has_starts else 'wait'}"
    return marks, scale.legend(title, clock)


def _note(clock: Clock, **spreads: Spread | None) -> str:
    return "\n".join(
        f"{name}: median {clock.words(s.median)}, mean {clock.words(s.mean)}" for name, s in spreads.items() if s
    )


def weak(blocks: Mapping[Block, list[str]]) -> Layer:
    marks = {
        gateway: Mark("weak" if gateway == block.entry else None, WEAK, "weak", "\n".join(reasons))
        for block, reasons in blocks.items()
        for gateway in (block.entry, block.exit)
    }
    return marks, [LegendEntry("Weakly supported", WEAK)] if marks else []


def misplaced(tasks: Sequence[Misplaced], nodes: Iterable[Node]) -> Layer:
    texts = {task.activity: task.text for task in tasks}
    marks = {node.id: Mark(None, WEAK, "weak", texts[node.label]) for node in nodes if node.label in texts}
    return marks, [LegendEntry("Misplaced: most cases contradict it", WEAK)] if marks else []


def changed(changes: Changes) -> Layer:
    marks: dict[str, Mark] = {}
    legend = []
    for text, colour, css_class, parts in (
        ("Added since the pin", ADDED, "added", list(_added_parts(changes))),
        ("Reordered", MOVED, "reordered", list(map(activity_id, changes.reordered))),
        ("Removed", REMOVED, "removed", list(map(activity_id, changes.removed))),
    ):
        marks |= dict.fromkeys(parts, Mark(colour=colour, css_class=css_class, note=text))
        if parts:
            legend.append(LegendEntry(text, colour))
    return marks, legend


def _added_parts(changes: Changes) -> Iterator[str]:
    yield from map(activity_id, changes.added)
    for block in changes.added_blocks:
        yield from (block.entry, block.exit)

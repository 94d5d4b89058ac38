"""The best small edits that add a deviation to the model, or rid it of a false statement."""

from collections.abc import Callable, Iterable
from itertools import groupby
from typing import NamedTuple

import numpy as np

from pim.base.progress import Progress, unwatched
from pim.conformance.detours import Detour
from pim.conformance.result import Conformance, MoveKind, align
from pim.conformance.statements import FalseStatement, false_statements, variants_against
from pim.conformance.tree.alignments import align_variants
from pim.conformance.tree.hops import AFTER, EVENT
from pim.editing.candidates import Trouble, candidates, trouble_in
from pim.editing.edits import Edit
from pim.log.variants import Variants
from pim.model.graph import activity_id
from pim.model.tree import ProcessTree
from pim.refinement.must_fit import Trace

OFFERED = 3
MOST_STEPS, MOST_NODES = 3, 10  # of a small edit: its steps, and the nodes that it adds
BEAM = 3  # unfinished edits that get a further step
SHORTLIST = 24  # edits that are measured on a sample of the log
SAMPLE_EVENTS = 8_000  # about
PROBED_VARIANTS = 30  # of those that deviate
MOST_LEFT = 0.2  # of their cases may still take the detour
NOTICEABLE = 0.001  # a difference in a share
# Against an F-score of 1:
FITTING_WORTH, NODE_PRICE, FALSE_PRICE = 0.1, 0.001, 0.01
FAR_BEHIND = 0.04  # the best edit


def for_detour(result: Conformance, detour: Detour, progress: Progress = unwatched) -> list[Edit]:
    """Suggest edits that let the model take a detour, best first. Each case that fits now still fits afterwards."""
    repeated = [name for name in result.tree.activities if detour.node_ids == [activity_id(name)]]
    if repeated:  # its cases may also do the task in the wrong place, which is another detour
        found = list(candidates(result.tree, Trouble((), repeated, ())))
    else:
        example = int(detour.variants[np.argmin(result.variant_costs[detour.variants])])
        found = _letting_fit(result.tree, _with_only(result, example, detour), progress)
    probe = result.variants.take(detour.variants[:PROBED_VARIANTS])
    before = probe.counts @ align_variants(probe, result.tree).costs

    def helps(tree: ProcessTree) -> bool:
        after = align(probe, tree)
        left = after.detours.get(detour.id)
        is_better = after.cost < before or (after.cost == before and bool(repeated))
        return is_better and (left is None or left.cases <= MOST_LEFT * probe.case_count)

    return _best(result, found, helps, progress)


def for_statement(result: Conformance, statement: FalseStatement, progress: Progress = unwatched) -> list[Edit]:
    """Suggest edits after which the model no longer makes the statement, best first. Cases that fit still fit."""
    against, names = variants_against(result.variants, statement), statement.activities
    moves = result.moves(int(against[0]))
    in_step = [move.activity for move in moves if move.kind is MoveKind.IN_STEP or move.activity in names]
    beside = (in_step[max(place - 1, 0) : place + 2] for place, name in enumerate(in_step) if name in names)
    neighbours = list(dict.fromkeys([*names, *(name for stretch in beside for name in stretch)]))
    ends = [name for name in trouble_in(moves).skipped if name not in names]
    found = candidates(result.tree, Trouble([*names, *ends[:2]], names, neighbours))
    # These cases contradict the statement even more, so it is false for them for as long as the model makes it.
    probe = result.variants.take(against[:PROBED_VARIANTS], result.variants.counts[against[:PROBED_VARIANTS]] + 1)
    before = probe.counts @ align_variants(probe, result.tree).costs

    def helps(tree: ProcessTree) -> bool:
        said = any((each.kind, each.activities) == (statement.kind, names) for each in false_statements(probe, tree))
        return not said and probe.counts @ align_variants(probe, tree).costs < before

    return _best(result, found, helps, progress)


def _with_only(result: Conformance, variant: int, detour: Detour) -> Trace:
    """Return the variant's trace, with all its other deviations put right."""
    hops, first = result.overlay.hops, result.variants.offsets[variant]
    stretch = slice(hops.offsets[variant], hops.offsets[variant + 1])
    events, ranks = hops.rows[stretch][:, [AFTER, EVENT]] - first, result.detours.hop_detours[stretch]
    own = set(events[ranks == detour.rank].ravel().tolist())
    foreign = set(events[ranks >= 0, 1].tolist()) - own
    skipped = {task for gap in detour.gaps for task in gap.tasks}
    trace: list[str] = []
    for kind, group in groupby(result.moves(variant), lambda move: move.kind):
        moves = list(group)
        if kind is MoveKind.MODEL:
            trace += [move.activity for move in moves if move.activity not in skipped]
        elif kind is MoveKind.IN_STEP:
            trace += [move.activity for move in moves]
        elif any(move.position in own for move in moves):
            trace += [move.activity for move in moves if move.position not in foreign]
    return tuple(trace)


def _letting_fit(tree: ProcessTree, trace: Trace, progress: Progress) -> list[Edit]:
    """Find edits of up to MOST_STEPS steps after which the trace fits. Each step lowers its cost."""
    log = Variants.from_traces({trace: 1})
    seen, found = {tree}, list[Edit]()
    beam: list[Edit | None] = [None]
    for _ in range(MOST_STEPS):
        unfinished: list[tuple[int, Edit]] = []
        enough_alone = {edit.sentence for edit in found}
        for begun in beam:
            result = align(log, begun.tree if begun else tree)
            for step in candidates(result.tree, trouble_in(result.moves(0))):
                progress(0)
                if step.tree in seen or step.sentence in enough_alone or step.tree.size > tree.size + MOST_NODES:
                    continue
                seen.add(step.tree)
                edit, cost = begun.then(step) if begun else step, int(align_variants(log, step.tree).costs[0])
                if not cost:
                    found.append(edit)
                elif cost < result.cost:
                    unfinished.append((cost, edit))
        if len(found) >= SHORTLIST:
            break
        beam = [edit for _, edit in sorted(unfinished, key=lambda each: (each[0], _reach(each[1])))[:BEAM]]
    return found


def _reach(edit: Edit) -> tuple[int, int, int]:
    return len(edit.edited), sum(map(len, edit.edited)), edit.tree.size


def _best(
    result: Conformance, found: Iterable[Edit], helps: Callable[[ProcessTree], bool], progress: Progress
) -> list[Edit]:
    """Pick the edits to offer. Beside a better one, an edit has to lead in some measure and be close overall."""
    variants, seen = result.variants, {result.tree}
    sample = variants
    if len(variants.events) > SAMPLE_EVENTS:
        sample = variants.sample(max(1, SAMPLE_EVENTS * variants.case_count // len(variants.events)))
    merits: dict[Edit, _Merits] = {}
    for edit in sorted(found, key=_reach):
        progress(len(merits) / SHORTLIST)
        if edit.tree not in seen and edit.tree.size <= result.tree.size + MOST_NODES and helps(edit.tree):
            merits[edit] = _merits(sample, edit.tree)
        seen.add(edit.tree)
        if len(merits) == SHORTLIST:
            break
    fitting, offered = variants.take(np.flatnonzero(result.variant_costs == 0)), list[Edit]()
    for edit in sorted(merits, key=lambda edit: -merits[edit].worth):
        if len(offered) == OFFERED or (offered and merits[edit].worth < merits[offered[0]].worth - FAR_BEHIND):
            break
        is_new = all(merits[edit].has_lead_on(merits[other]) for other in offered)
        if is_new and not align_variants(fitting, edit.tree).costs.any():
            offered.append(edit)
    return offered


class _Merits(NamedTuple):
    worth: float
    fitting_share: float
    precision: float
    size: int
    false_statements: int

    def has_lead_on(self, other: "_Merits") -> bool:
        lead = max(self.fitting_share - other.fitting_share, self.precision - other.precision)
        return lead > NOTICEABLE or self.size < other.size or self.false_statements < other.false_statements


def _merits(variants: Variants, tree: ProcessTree) -> _Merits:
    accuracy, false = align_variants(variants, tree).accuracy(), len(false_statements(variants, tree))
    share = accuracy.fitting_cases / variants.case_count
    worth = accuracy.f_score + FITTING_WORTH * share - NODE_PRICE * tree.size - FALSE_PRICE * false
    return _Merits(worth, share, accuracy.precision, tree.size, false)

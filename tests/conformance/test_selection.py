from collections import Counter

import pytest

from pim.conformance.result import align
from pim.conformance.selection import select_detours
from pim.model.graph import NodeKind, activity_id
from tests.conformance.test_alignments import random_case
from tests.examples import log_of, tree_of

SWAP_SKIP_REPEAT = {"acbde": 5, "abce": 3, "aabcde": 2}
RUNS = {"axyzb": 4, "azywb": 2, "axb": 1}


def aligned(model, traces):
    return align(log_of(traces).variants, tree_of(model))


def lines(selection):
    names = {activity_id(name): name for name in "abcdewxyz"}
    return {f"{names.get(p.source_id, 'fold')}>{names.get(p.target_id, 'fold')}": p.cases for p in selection.paths}


@pytest.mark.parametrize(
    ("paths", "cases"), [(0, []), (1, [3]), (2, [3, 2]), (3, [5]), (4, [5, 3]), (9, [5, 3, 2]), (None, [5, 3, 2])]
)
def test_a_detour_that_has_too_many_paths_gives_way_to_the_next(paths, cases):
    selection = select_detours(aligned("→(a,b,c,d,e)", SWAP_SKIP_REPEAT), paths)
    assert [detour.cases for detour in selection.detours] == cases


def test_the_only_detour_is_shown_whole_though_it_is_too_long():
    assert lines(select_detours(aligned("→(a,b)", ["axb"]), 1)) == {"a>x": 1, "x>b": 1}


def test_a_chosen_detour_comes_on_top_of_the_most_frequent():
    result = aligned("→(a,b,c,d,e)", SWAP_SKIP_REPEAT)
    assert lines(select_detours(result, 1, chosen=result.detours[2].id)) == {"c>e": 3, "a>a": 2}
    assert lines(select_detours(result, 1, chosen="detour_of_no_case")) == {"c>e": 3}


def test_long_runs_are_one_box_until_it_is_opened():
    result = aligned("→(a,b)", RUNS)
    closed = select_detours(result, 2)
    (fold,) = closed.folds.values()
    assert lines(closed) == {"a>fold": 6, "fold>b": 6} and closed.boxes == {fold.id: "y and 3 more"}
    assert result.detours.activities_in(fold) == {"y": 6, "z": 6, "x": 4, "w": 2}
    assert (closed.undrawn_out[activity_id("a")], closed.undrawn_in[activity_id("b")]) == (1, 1)
    opened = select_detours(result, 2, unfolded=fold.id)
    assert lines(opened) == {"a>x": 5, "x>y": 4, "y>z": 4, "z>b": 4, "a>z": 2, "z>y": 2, "y>w": 2, "w>b": 2}
    assert sorted(opened.boxes.values()) == list("wxyz") and not opened.folds


@pytest.mark.parametrize("paths", [0, 3, 10, None])
def test_the_numbers_at_each_task_add_up_with_what_is_not_drawn(paths):
    for seed in range(60):
        tree, variants = random_case(seed)
        result = align(variants, tree)
        selection = select_detours(result, paths)
        assert paths is None or len(selection.paths) <= paths or len(selection.detours) == 1
        if selection.folds:  # a path counts its cases in a fold too, so the lines may add up to more
            continue
        arriving, leaving = Counter(selection.undrawn_in), Counter(selection.undrawn_out)
        drawn = [(flow.source, flow.target, result.flow_counts[flow.id]) for flow in result.graph.flows]
        for source, target, times in drawn + [(p.source_id, p.target_id, p.occurrences) for p in selection.paths]:
            leaving[source] += times
            arriving[target] += times
        events = Counter()
        for variant, cases in enumerate(variants.counts.tolist()):
            events.update(list(variants.trace(variant)) * cases)
        for node, name in {
            **{n.id: n.label for n in result.graph.nodes if n.kind is NodeKind.TASK},
            **selection.boxes,
        }.items():
            assert arriving[node] == leaving[node] == result.node_counts[node] == events[name]

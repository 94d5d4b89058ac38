from collections import Counter

import numpy as np
import pytest

from pim.conformance.overlay import BLUE
from pim.conformance.result import align
from pim.explanation.replay import LogReplay
from tests.conformance.test_alignments import random_case
from tests.examples import log_of, tree_of


def detours(model, traces):
    """Each detour as its sorted lines, with its cases."""
    result = align(log_of(traces).variants, tree_of(model))
    labels = dict(zip(result.overlay.node_ids, result.overlay.node_labels, strict=True))

    def name(node):
        return "fold" if node in result.detours.folds else labels[node] or node.rsplit("_", 1)[-1]

    return [
        (" ".join(sorted(f"{name(step.source_id)}>{name(step.target_id)}" for step in detour.steps)), detour.cases)
        for detour in result.detours
    ]


@pytest.mark.parametrize(
    ("model", "trace", "expected"),
    [
        ("→(a,b,c)", "abc", []),
        ("→(a,b,c)", "ac", ["a>c"]),
        ("→(a,b,c)", "abbbc", ["b>b"]),
        ("→(a,b,c)", "abcbc", ["c>b"]),
        ("→(a,b,c)", "axbyc", ["a>x x>b", "b>y y>c"]),
        ("→(a,b,c)", "axyxybc", ["a>x x>y y>b y>x"]),
        ("→(a,b,c)", "axyzbc", ["a>fold fold>b"]),
        ("→(a,b,c,d)", "acbd", ["a>c b>d c>b"]),
        ("→(a,b,c,d,e,f,g)", "adefbcg", ["a>d c>g f>b"]),
        ("→(a,∧(b,c),d,e)", "abdec", ["c>end e>c split>join"]),
        ("→(a,×(b,c),d,e,f)", "adecf", ["a>d c>f e>c"]),
        ("→(a,b,c,d,e)", "ace", ["a>c", "c>e"]),
    ],
)
def test_a_deviation_is_one_detour(model, trace, expected):
    assert detours(model, [trace]) == [(lines, 1) for lines in expected]


def test_cases_with_the_same_detour_are_counted_together_whatever_else_they_do():
    found = detours("→(a,b,c,d,e)", {"acbde": 5, "acbdxe": 2, "acde": 3})
    assert found == [("a>c b>d c>b", 7), ("a>c", 3), ("d>x x>e", 2)]


def test_long_runs_between_the_same_tasks_are_one_detour():
    assert detours("→(a,b)", {"axyzb": 2, "azwyxb": 1, "axb": 1}) == [("a>fold fold>b", 3), ("a>x x>b", 1)]


def test_skips_of_different_parallel_branches_share_a_path_but_not_a_detour():
    assert detours("→(a,∧(b,c),d)", {"abd": 2, "acd": 1}) == [("split>join", 2), ("split>join", 1)]


@pytest.mark.parametrize("approximate", [False, True])
@pytest.mark.slow
def test_each_yellow_hop_is_in_one_detour_that_is_the_same_in_all_its_variants(approximate):
    for seed in range(150):
        tree, variants = random_case(seed)
        result = align(variants, tree, approximate)
        assert ((result.detours.hop_detours < 0) == (result.overlay.hop_paths == BLUE)).all()
        expected, occurrences = {}, Counter()
        for variant, cases in enumerate(variants.counts.tolist()):
            for own in LogReplay(None, result).narrow(np.array([variant])).conformance.detours:
                whole = result.detours.get(own.id)
                assert (set(own.steps), set(own.gaps)) == (set(whole.steps), set(whole.gaps))
                assert own.cases == cases
                expected.setdefault(own.id, []).append(variant)
                occurrences[own.id] += own.occurrences
        assert {detour.id: detour.variants.tolist() for detour in result.detours} == expected
        for detour in result.detours:
            assert (detour.cases, detour.occurrences) == (
                variants.counts[detour.variants].sum(),
                occurrences[detour.id],
            )
            off_model = set(detour.node_ids) - {node.id for node in result.graph.nodes}
            assert off_model <= {step.source_id for step in detour.steps} & {step.target_id for step in detour.steps}
        assert result.detours.cases.tolist() == sorted(result.detours.cases.tolist(), reverse=True)

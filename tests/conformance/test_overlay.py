from collections import Counter

import pytest

from pim.conformance.result import align
from pim.model.graph import NodeKind, activity_id
from tests.conformance.test_alignments import random_case
from tests.examples import L0, log_of, tree_of


def yellow(result):
    def end(name, node_id):
        return name or node_id.rsplit("_", 1)[-1]

    return {f"{end(d.source, d.source_id)}>{end(d.target, d.target_id)}": d.cases for d in result.deviations}


@pytest.mark.parametrize(
    ("model", "trace", "paths"),
    [
        ("→(a,b,c)", "ac", "a>c"),
        ("→(a,b,c)", "bc", "start>b"),
        ("→(a,b,c)", "ab", "b>end"),
        ("→(a,b,c)", "abbc", "b>b"),
        ("→(a,b,c)", "abcbc", "c>b"),
        ("→(a,×(→(b,c),d),e)", "ace", "a>c"),
        ("→(a,∧(b,c),e)", "abxce", "b>x x>join"),
        ("→(a,b,c)", "axbc", "a>x x>b"),
        ("→(a,∧(→(b,c),d),e)", "abdce", ""),
        ("→(a,∧(→(b,c),d),e)", "adce", "split>c"),
        ("→(a,∧(b,c),e)", "abcce", "c>c"),
        ("→(a,∧(b,c),e)", "abcxe", "join>x x>e"),
        ("→(a,∧(b,c),e)", "ae", "a>e"),
        ("→(a,∧(b,c),e)", "abe", "split>join"),
        ("→(a,∧(×(b,τ),×(c,τ)),e)", "ae", ""),
    ],
)
def test_yellow_paths(model, trace, paths):
    assert yellow(align(log_of([trace]).variants, tree_of(model))) == dict.fromkeys(paths.split(), 1)


def test_running_example():
    result = align(log_of(L0).variants, tree_of("→(a,×(→(↺(∧(b,c),d),×(e,f)),g))"))
    assert yellow(result) == {"g>c": 1, "c>g": 1}
    assert [result.variants.trace(variant) for variant in result.deviations[0].variants] == [tuple("agcg")]


def test_an_activity_outside_the_model_is_a_node_with_its_count():
    result = align(log_of({"axxb": 3}).variants, tree_of("→(a,b)"))
    assert result.outside == {activity_id("x"): "x"}
    assert result.node_counts[activity_id("x")] == 6


@pytest.mark.parametrize("approximate", [False, True])
def test_invariants(approximate):
    for seed in range(300):
        tree, variants = random_case(seed)
        result = align(variants, tree, approximate)
        deviating = {variant for deviation in result.deviations for variant in deviation.variants.tolist()}
        assert deviating == set(result.variant_costs.nonzero()[0].tolist())
        assert all(d.cases == variants.counts[d.variants].sum() <= d.occurrences for d in result.deviations)

        into, out_of = Counter(), Counter()
        blue = [(flow.source, flow.target, result.flow_counts[flow.id]) for flow in result.graph.flows]
        for source, target, count in blue + [(d.source_id, d.target_id, d.occurrences) for d in result.deviations]:
            out_of[source] += count
            into[target] += count
        for name, frequency in zip(variants.activities, variants.frequencies.tolist(), strict=True):
            node = activity_id(name)
            assert into[node] == out_of[node] == result.node_counts[node] == frequency
        assert out_of["start"] == into["end"] == result.node_counts["start"] == variants.case_count
        choices = {node.id for node in result.graph.nodes if node.kind is NodeKind.XOR}
        assert all(into[node] == out_of[node] == result.node_counts[node] for node in choices)
        assert not any({d.source_id, d.target_id} & choices for d in result.deviations)

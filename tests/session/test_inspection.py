import pytest

from pim.conformance.result import align
from pim.session.inspection import extent
from tests.examples import log_of, tree_of


@pytest.mark.parametrize(("trace", "tasks"), [("acde", "b"), ("abe", "cd"), ("axbcde", "abcd")])
def test_a_detour_at_a_gateway_lights_the_tasks_that_it_skips_or_else_the_whole_block(trace, tasks):
    result = align(log_of({"abcde": 5, trace: 1}).variants, tree_of("→(a,∧(b,→(c,d)),e)"))
    (detour,) = result.detours
    lit = extent(result, detour.id)
    assert {node.label for node in result.graph.nodes if node.label and node.id in lit} == set(tasks)

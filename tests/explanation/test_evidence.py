import random

import pytest

from pim.conformance.result import align
from pim.discovery.miner import discover
from pim.explanation import origins, usage
from pim.explanation.alternatives import without
from pim.explanation.changes import changes, counterparts, measures
from pim.explanation.evidence import cut_evidence, pairs_in_log
from pim.explanation.naming import block_name
from pim.explanation.recursion import chapters
from pim.explanation.replay import LogReplay
from pim.explanation.weak_blocks import weak_blocks
from pim.model.graph import tree_graph
from pim.model.tree import TAU, Operator
from tests.examples import L0, log_of, noisy_log, tree_of
from tests.explanation.logs import block_of, replay_of

L0_MODEL = "→(a,×(→(↺(∧(b,c),d),×(e,f)),g))"
EXACT = "This cut is exact. All {} traces here fit it and every cut below it, with no step skipped and no event lost."


def mined(traces, percentile=100, top_k=None):
    return discover(log_of(traces).variants, percentile, top_k).root


def test_the_parallel_block_of_the_running_example():
    (step,) = origins.cuts_behind(mined(L0), tree_of("∧(b,c)"))
    (chosen, runner_up, *_), pairs, remarks = cut_evidence(step, 100)
    assert pairs.sentences == ["“b” directly before “c” 6 times, “c” before “b” 5 times."]
    assert (pairs.traces, pairs.is_filtered, remarks) == (11, False, [EXACT.format(11)])
    assert chosen.operator is Operator.PARALLEL and chosen.score == pytest.approx(5 / 7) == pairs.scores[0, 0]
    assert runner_up.operator is not Operator.PARALLEL and runner_up.score < chosen.score


def test_the_step_through_retells_the_running_example():
    story = chapters(mined(L0))
    assert [chapter.title for chapter in story] == [
        "Sequence: a | b, c and 4 more",
        "Choice: b, c and 3 more | g",
        "Sequence: b, c and 1 more | e and f",
        "Loop: b and c | d",
        "Parallel: b | c",
        "Choice: e | f",
    ]
    assert story[0].outcomes == ["Base case: the task a.", "Goes on in step 2."]
    assert story[1].splitting.endswith("That drops 1 event at odds with the cut.")
    assert story[3].step.children[0].given.traces() == [(("b", "c"), 6), (("c", "b"), 5)]


def test_a_skip_has_its_empty_traces_and_its_cases():
    log = {"abc": 3, "ac": 7}
    (step,) = origins.skips_behind(mined(log), tree_of("×(b,τ)"))
    assert step.skip == (7, 10)
    replay = replay_of("→(a,×(b,τ),c)", log)
    assert [branch.cases for branch in usage.branches(replay, block_of(replay, "×(b,τ)"))] == [3, 7]


def test_cases_that_skip_a_block_on_a_yellow_path_count_for_the_skip():
    log = {"abcd": 40, "abxd": 30, "ae": 9}
    replay = replay_of("→(a,×(→(b,×(c,τ),d),e))", log)
    block = block_of(replay, "×(c,τ)")
    assert [branch[1:] for branch in usage.branches(replay, block)] == [(40, 40, 0), (0, 0, 30)]
    assert replay.case_count(usage.variants_in(replay, block)) == 70
    assert block.entry not in weak_blocks(replay, mined({"a": 1}))


def test_a_pair_against_the_order_of_a_sequence_scores_below_zero():
    pairs = pairs_in_log(log_of({"axb": 1, "ba": 8}).variants, tree_of("→(a,b)"))
    assert pairs.scores.tolist() == [[pytest.approx(-0.7)]]
    assert pairs.sentences == ["“a” directly before “b” once; the other way round 8 times."]


def test_a_choice_that_scored_best_but_was_not_taken_is_told():
    (chosen, *_), _, (remark,) = cut_evidence(mined({"ab": 400, "bxa": 100, "axb": 5, "abx": 1}), 100)
    assert chosen.operator is Operator.PARALLEL
    assert remark.startswith("A choice between a and b on one side and x on the other scored 0.40.")


def test_an_exact_cut_that_beat_a_higher_score_is_told_and_not_doubted():
    log = {"a": 300, "aba": 200}
    (chosen, *_), _, remarks = cut_evidence(mined(log), 100)
    assert chosen.operator is Operator.LOOP
    assert remarks == [
        EXACT.format(500),
        "A parallel cut between a on one side and b on the other scored 1.00. An exact cut goes before any score.",
    ]
    assert weak_blocks(replay_of("↺(a,b)", log), mined(log)) == {}
    assert (
        cut_evidence(mined(log | {"aa": 5}), 100).remarks[0].startswith("This loop is exact. The way back, through b,")
    )


def test_a_loop_is_told_by_the_ways_into_and_out_of_its_redo():
    assert cut_evidence(mined({"ab": 30, "abcab": 20}), 100).pairs.sentences == [
        "“c” directly back to “a” 20 times.",
        "“b” directly before “c” 20 times.",
    ]


def test_a_branch_that_no_trace_takes_is_told():
    root = mined({"ab": 400, "xba": 5, "bax": 5})
    assert cut_evidence(root, 100).remarks == ["No trace takes the branch with x, so the model leaves that branch out."]
    assert chapters(root)[0].outcomes[1] == "No trace goes to this side."
    assert "branch of a choice" in origins.why_left_out(root, "x")


@pytest.mark.parametrize("seed", range(60))
def test_every_block_of_a_mined_model_has_the_cuts_that_made_it(seed):
    log = noisy_log(random.Random(seed), 9)
    root = discover(log.variants, [100, 97, 80][seed % 3]).root
    for block in (node for node in root.tree.walk() if node.operator):
        branches = [child for child in block.children if child.activities or block.operator is Operator.LOOP]
        assert len(origins.cuts_behind(root, block)) == len(branches) - 1
        assert bool(origins.skips_behind(root, block)) == (block.operator is Operator.CHOICE and TAU in block.children)
        if block.operator is Operator.SEQUENCE:
            between = {origins.cut_between(root, *block.children[at : at + 2]) for at in range(len(branches) - 1)}
            assert between == set(origins.cuts_behind(root, block))
    assert all(chapter.outcomes for chapter in chapters(root))
    assert set(weak_blocks(LogReplay(log, align(log.variants, root.tree)), root)) <= set(tree_graph(root.tree).blocks)
    for activity in set(log.variants.activities) - root.tree.activities:
        assert "top" not in origins.why_left_out(root, activity)


def test_why_an_activity_is_left_out():
    log = {"abc": 500, "abxc": 1}
    assert origins.why_left_out(mined(log, top_k=3), "x") == "It is not among the top 3 activities."
    assert "percentile filter" in origins.why_left_out(mined(log, 99), "x")
    assert "refinement" in origins.why_left_out(mined(log), "b")


def test_how_cases_use_the_blocks_of_the_running_example():
    replay = replay_of(L0_MODEL, L0)
    choice, loop, parallel = (block_of(replay, t) for t in ("×(→(↺(∧(b,c),d),×(e,f)),g)", "↺(∧(b,c),d)", "∧(b,c)"))
    assert [branch[1:] for branch in usage.branches(replay, choice)] == [(6, 6, 1), (10, 10, 0)]
    assert usage.mixing_cases(replay, choice) == 1
    assert usage.repeats(replay, loop) == [3, 3, 1]  # the first has the case that strays to c
    assert usage.orders(replay, parallel) == [((0, 1), 6), ((1, 0), 5)]


def test_weak_blocks_have_their_reasons():
    log = {"abcde": 200, "acbde": 2, "abcdf": 1}
    replay = replay_of("→(a,∧(b,c),↺(d,τ),×(e,f))", log)
    blocks = replay.conformance.graph.blocks
    found = {block_name(blocks[id].tree): reasons for id, reasons in weak_blocks(replay, mined(log)).items()}
    assert found["Parallel: b and c"][-1] == "The branches begin in the same order 99.0% of the time."
    assert found["Loop: d"] == ["No case takes the way back."]
    assert found["Choice: e or f"][-1] == "Only 1 case takes the branch with f."
    sound = {"abd": 50, "acd": 50}
    assert weak_blocks(replay_of("→(a,×(b,c),d)", sound), mined(sound)) == {}


@pytest.mark.parametrize(
    ("block", "simpler"),
    [
        ("×(b,τ)", "→(a,b,↺(c,d),∧(e,f),↺(τ,g),×(h,i))"),
        ("↺(c,d)", "→(a,×(b,τ),c,∧(e,f),↺(τ,g),×(h,i))"),
        ("∧(e,f)", "→(a,×(b,τ),↺(c,d),f,e,↺(τ,g),×(h,i))"),
        ("↺(τ,g)", "→(a,×(b,τ),↺(c,d),∧(e,f),×(g,τ),×(h,i))"),
        ("×(h,i)", None),
    ],
)
def test_a_model_without_one_of_its_blocks(block, simpler):
    replay = replay_of("→(a,×(b,τ),↺(c,d),∧(e,f),↺(τ,g),×(h,i))", {"acfeh": 3, "abcdcefggi": 2})
    found = without(replay, block_of(replay, block))
    assert (found and found.tree) == (simpler and tree_of(simpler))


def test_a_block_that_only_gains_an_activity_keeps_its_counterpart():
    plain, refined = tree_of("→(a,×(b,c),d)"), tree_of("→(↺(a,τ),×(→(b,x),c),×(d,τ))")
    known = counterparts(refined, plain)
    assert known[tree_of("×(→(b,x),c)")] == tree_of("×(b,c)")
    assert tree_of("↺(a,τ)") not in known and tree_of("×(d,τ)") not in known


def test_changes_since_a_pin():
    before, after = tree_of("→(a,×(b,τ),∧(c,d),e,f,y)"), tree_of("→(a,b,∧(c,d,x),f,↺(e,τ))")
    found = changes(tree_graph(before), tree_graph(after))
    assert (found.added, found.removed, found.reordered) == (["x"], ["y"], ["f", "e"])
    assert [block_name(block.tree) for block in found.added_blocks] == ["Loop: e"]
    assert [block_name(block.tree) for block in found.removed_blocks] == ["Optional: b"]
    assert not any(changes(tree_graph(before), tree_graph(before)))


def test_measures_say_which_way_is_better():
    variants = log_of({"ab": 3, "a": 1}).variants
    found = {m.name: m for m in measures(align(variants, tree_of("→(a,b)")), align(variants, tree_of("→(a,×(b,τ))")))}
    assert (found["Fitness"].change, found["Fitness"].improved) == ("+0.083", True)
    assert (found["Size"].change, found["Size"].improved) == ("+2", False)
    assert found["Events covered"].change == ""

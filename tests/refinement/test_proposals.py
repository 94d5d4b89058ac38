"""The edits, and the checks that the search makes on each tree."""

import random

import numpy as np
import pytest

from pim.conformance.result import align
from pim.conformance.statements import false_statements, orders_shown
from pim.conformance.statements.claims import ALWAYS, BEFORE, ONCE
from pim.conformance.statements.evidence import common_activities
from pim.conformance.tree.net import net_of
from pim.model.tokens import decode, encode
from pim.refinement.gaps import any_gap
from pim.refinement.objective import assess
from pim.refinement.problem import Goal, problem_of
from pim.refinement.proposals import close_gap, mend, reshape
from pim.refinement.repair import make_true
from pim.refinement.rules import audit
from pim.refinement.tree_edits import ABSENT, tidy
from tests.examples import log_of, noisy_log, random_run, random_tree, tree_of


def token_tree(tree, variants):
    return tidy(encode(tree, variants.activities))


def random_case(seed):
    rng = random.Random(seed)
    variants = noisy_log(rng, activities=8, cases=40).variants
    names = rng.sample(variants.activities, len(variants.activities))
    return rng, variants, problem_of(variants, Goal()), random_tree(rng, names[rng.randrange(2) :])


def test_every_edit_gives_a_tidy_tree_with_each_activity_at_most_once():
    for seed in range(30):
        rng, variants, problem, start = random_case(seed)
        tree, count = token_tree(start, variants), len(variants.activities)
        for _ in range(60):
            found = assess(net_of(tree.tokens, count), problem.large)
            edited = [
                reshape(tree, problem.follows),
                mend(tree, rng.choice([ALWAYS, ONCE, BEFORE]), *rng.choices(range(count), k=2), problem.follows),
            ]
            if found.costs.any():
                edited.append(close_gap(tree, any_gap(problem.large, found), problem.follows))
            for tokens in edited:
                tasks, tidied = tokens[tokens >= 0].tolist(), tidy(tokens).tokens
                assert len(set(tasks)) == len(tasks) and tidied[tidied >= 0].tolist() == tasks
                assert len(tidied) == len(encode(decode(tidied, variants.activities)))  # nothing was left to merge
            tree = tidy(rng.choice([tokens for tokens in edited if (tokens >= 0).any()] or [tree.tokens]))


def test_a_gap_is_the_moves_between_two_matches():
    variants = log_of(["axyc", "bc", "abc"]).variants
    log = problem_of(variants, Goal()).large
    found = assess(net_of(encode(tree_of("→(a,b,c)"), variants.activities), 5), log)
    gaps = {(gap.before, gap.after, *map(tuple, gap[2:])) for gap in (any_gap(log, found) for _ in range(100))}
    a, b, c, x, y = range(5)
    assert gaps == {(a, c, (x, y), (b,)), (ABSENT, b, (), (a,))}


def test_the_audit_agrees_with_the_measures():
    for seed in range(40):
        _, variants, problem, tree = random_case(seed)
        rules = problem.rules._replace(repeated=np.ones_like(problem.rules.repeated))
        found = audit(encode(tree, variants.activities), rules)
        # The audit counts once a pair of activities about which two statements are false.
        pairs = {statement.activities for statement in false_statements(variants, tree)}
        assert found.false_statements == len(pairs)
        assert found.orders_shown == pytest.approx(orders_shown(variants, tree))
        assert found.missing_activities == len(set(common_activities(variants)) - tree.activities)


def test_a_loop_does_not_hide_which_activity_begins_first():
    variants = log_of({"babc": 30, "bac": 30}).variants
    rules = problem_of(variants, Goal()).rules
    wrong, right = (audit(encode(tree_of(f"→(↺({each}),c)"), variants.activities), rules) for each in ("a,b", "b,a"))
    assert (wrong.false_statements, wrong.hidden_orders, right.hidden_orders) == (0, 1, 0)


def test_one_edit_takes_the_later_steps_of_a_branch_out_of_a_parallel_block():
    variants = log_of(["abc", "ad"]).variants
    tree, follows = token_tree(tree_of("∧(a,×(→(b,c),d))"), variants), problem_of(variants, Goal()).follows
    edited = {decode(tidy(reshape(tree, follows)).tokens, variants.activities) for _ in range(2_000)}
    assert tree_of("→(∧(a,×(b,d)),×(c,τ))") in edited


def test_a_repair_leaves_nothing_false_and_loses_no_run():
    repaired = 0
    for seed in range(100):
        rng, variants, problem, tree = random_case(seed)
        tokens = make_true(encode(tree, variants.activities), problem.rules.contradicted, problem.rules.common)
        true = decode(tokens, variants.activities)
        assert false_statements(variants, true) == []
        assert true.activities >= set(common_activities(variants))
        assert align(log_of([random_run(rng, tree) for _ in range(20)]).variants, true).cost == 0
        repaired += true != tree
    assert repaired > 50


def test_a_task_in_a_loop_should_be_repeated():
    variants = log_of({"abc": 50, "abbc": 50}).variants
    rules = problem_of(variants, Goal()).rules
    loops = [encode(tree_of(tree), variants.activities) for tree in ("→(a,↺(b,τ),c)", "↺(→(a,b,c),τ)")]
    assert [audit(tokens, rules).unrepeated_tasks for tokens in loops] == [0, 2]


def test_a_loop_does_not_hide_a_false_choice_between_activities_that_are_never_repeated():
    variants, tree = log_of({"ab": 50, "ba": 50}).variants, tree_of("↺(×(a,b),τ)")
    assert false_statements(variants, tree) == []
    assert audit(encode(tree, variants.activities), problem_of(variants, Goal()).rules).false_statements == 1

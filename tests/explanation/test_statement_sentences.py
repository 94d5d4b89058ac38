import random

import pytest

from pim.conformance.result import align
from pim.conformance.statements import FalseStatement, false_statements
from pim.explanation.statements import left_out, misplaced_tasks, sentence, tally
from tests.examples import log_of, noisy_log, random_tree, tree_of


@pytest.mark.parametrize(
    ("tree", "traces", "expected"),
    [
        ("a", {"a": 3, "x": 7}, "The model says that every case has “a”. 7 of 10 cases lack it."),
        ("a", {"a": 3, "aa": 7}, "The model allows “a” only once. 7 of 10 cases that have it repeat it."),
        ("→(a,b)", {"ab": 3, "ba": 7}, "The model puts “a” before “b”. In 7 of 10 cases “b” comes first."),
        (
            "×(→(a,b),τ)",
            {"ab": 3, "a": 7},
            "The model says that a case with “a” also has “b”. 7 of 10 cases with “a” do not.",
        ),
        (
            "×(a,b)",
            {"a": 9, "b": 3, "ab": 7},
            "The model never allows both “a” and “b”. 7 of 10 cases with the rarer one have both.",
        ),
    ],
)
def test_each_kind_in_words(tree, traces, expected):
    assert [sentence(each) for each in false_statements(log_of(traces).variants, tree_of(tree))] == [expected]


def test_one_misplaced_task_is_one_entry_and_the_worst_comes_first():
    variants = log_of({"abcdxe": 30, "abcdxee": 40}).variants
    first, second = misplaced_tasks(false_statements(variants, tree_of("→(a,x,b,c,d,e)")))
    assert (first.activities, second.activities) == (["x", "b", "c", "d"], ["e"])
    assert first.text.endswith("In 70 of 70 cases “b” comes first. 2 more false statements about “x”.")
    assert [variants.trace(variant) for variant in second.variants(variants)] == [tuple("abcdxee")]


def test_every_statement_is_in_exactly_one_entry():
    for seed in range(20):
        rng = random.Random(seed)
        variants = noisy_log(rng, activities=8).variants
        statements = false_statements(variants, random_tree(rng, list(variants.activities)))
        tasks = misplaced_tasks(statements)
        assert sorted((each for task in tasks for each in task.statements), key=statements.index) == statements
        assert all(task.activity in each.activities for task in tasks for each in task.statements)


def test_braces_in_a_name_stay_text():
    assert "“{b}”" in sentence(FalseStatement("always", ("{b}",), 2, 3))


def test_tallies():
    assert tally([]) == "No false statements"
    assert tally([FalseStatement("always", ("a",), 2, 3)]) == "1 false statement"


def test_left_out_activities_come_with_their_cases():
    result = align(log_of({"axx": 2, "ay": 3, "a": 5}).variants, tree_of("a"))
    assert list(left_out(result).items()) == [("y", 3), ("x", 2)]

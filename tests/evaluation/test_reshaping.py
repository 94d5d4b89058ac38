import random

import pytest

import pim
from pim.evaluation.reshaping import best_reshapings
from pim.log.reshaping import Reshaping
from pim.refinement import search_family
from tests.examples import data_file, log_of, random_run, tree_of


def best(log):
    return best_reshapings(log.variants, lambda variants, progress: search_family(variants, progress).at())


def with_roaming(traces, names):
    """Simulate cases in which each of the named activities occurs up to three times, anywhere after the start."""
    chance, cases = random.Random(0), [list(trace) for trace in traces * 100]
    for case in cases:
        for name in names:
            for _ in range(chance.randint(0, 3)):
                case.insert(chance.randint(1, len(case)), name)
    return log_of(map(tuple, cases))


def test_the_activities_that_occur_anywhere_are_hidden_and_the_backbone_is_not():
    log = with_roaming(["abcdeh", "abcfgh", "abdceh"], "xy")
    first, *others = best(log)
    assert (set(first.reshaping.hide), first.reshaping.split, first.fitting_share) == ({"x", "y"}, (), 1)
    assert all(set(each.reshaping.hide) <= {"x", "y"} and each.worth <= first.worth for each in others)
    hidden = 1 - 1800 / log.variants.event_count
    assert first.describe().endswith(
        f" occur almost anywhere. Without them, 100% of cases fit. That hides {hidden:.0%} of the events."
    )


def test_an_activity_with_two_roles_is_split():
    (only,) = best(log_of({"arbcrd": 60, "arbcre": 40}))
    assert (only.reshaping, only.accuracy.f_score) == (Reshaping(split=("r",)), 1)
    assert only.describe() == (
        "r occurs at several places. With a task for each place, 100% of cases fit. No event is hidden."
    )


def test_the_hub_of_a_process_is_not_hidden():
    chance = random.Random(0)
    traces = [
        "sw" + "".join(chance.choice("abcd") + "w" for _ in range(chance.randint(0, 4))) + "e" for _ in range(300)
    ]
    assert not any(each.reshaping.hide for each in best(log_of(traces)))


def test_the_activity_that_starts_the_cases_is_not_hidden_even_if_it_comes_back_anywhere():
    found = best(with_roaming(["xabcdeh", "xabcfgh", "xabdceh"], "xy"))
    assert not any("x" in each.reshaping.hide for each in found)


@pytest.mark.parametrize(
    "text",
    [
        "→(a,∧(b,c,d,e,f),g)",
        "→(a,×(b,c,τ),↺(→(d,∧(e,f)),g),×(h,i),j)",
        "↺(∧(×(a,b),c),∧(d,×(→(e,f),→(g,h))))",
        "∧(→(×(↺(a,τ),b,c,τ),↺(×(d,τ),e)),×(f,∧(g,h)))",
    ],
)
def test_nothing_is_offered_on_a_clean_log(text):
    chance, tree = random.Random(0), tree_of(text)
    assert best(log_of([random_run(chance, tree) for _ in range(400)])) == []


@pytest.mark.parametrize("traces", [["a"], ["aaa", "a"], ["ab", "ba"], ["", "a"]])
def test_a_tiny_log_has_nothing_to_offer(traces):
    assert best(log_of(traces)) == []


@pytest.mark.parametrize(
    ("name", "hide", "split", "f_score"),
    [("sepsis", {"CRP", "LacticAcid", "Leucocytes"}, (), 0.97), ("rtfmp", set(), ("Payment",), 0.99)],
)
def test_the_public_logs_get_the_reshaping_that_an_analyst_would_choose(name, hide, split, f_score):
    first = best(pim.read_log(data_file(f"logs/{name}.xes.gz")))[0]
    assert (set(first.reshaping.hide), first.reshaping.split) == (hide, split)
    assert first.accuracy.f_score >= f_score

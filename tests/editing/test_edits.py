import random

import pytest

from pim.editing import edits, menu
from pim.editing.edits import Place
from pim.editing.locks import fitting
from pim.editing.parts import part
from pim.model.diagram import has_unique_labels
from pim.model.tree import normalise
from tests.editing.random_edits import random_edit, random_part
from tests.examples import log_of, random_run, random_tree, tree_of

NAMES = list("abcdefgh")
VARIANTS = log_of(["abcdefgh", "acbdefgh", "acbdefgh"]).variants


@pytest.mark.parametrize(
    "before, activities, action, after, sentence",
    [
        ("→(a,b,c,d)", "bc", "Optional", "→(a,×(→(b,c),τ),d)", "Make “b” and “c” optional"),
        ("→(a,×(b,c,τ))", "bc", "Required", "→(a,×(b,c))", "Make the choice of “b” and “c” required"),
        ("→(a,↺(τ,b))", "b", "Required", "→(a,↺(b,τ))", "Make “b” required"),
        ("→(a,×(b,τ))", "b", "Repeatable", "→(a,×(↺(b,τ),τ))", "Let “b” repeat"),
        ("→(a,↺(τ,b))", "b", "Only once", "→(a,×(b,τ))", "Allow “b” only once"),
        ("↺(a,b)", "ab", "Only once", "→(a,×(b,τ))", "Allow the loop over “a” and “b” only once"),
        ("→(a,∧(b,c))", "bc", "To sequence", "→(a,c,b)", "Turn “b” and “c” into a sequence"),
        ("×(a,b,τ)", "ab", "To parallel", "×(∧(a,b),τ)", "Turn the choice of “a” and “b” into a parallel block"),
        ("→(a,b,c)", "abc", "To loop", "↺(a,→(b,c))", "Turn the steps from “a” to “c” into a loop"),
        ("→(a,b,c)", "ab", "To choice", "→(×(a,b),c)", "Turn “a” and “b” into a choice"),
        ("→(a,×(b,c))", "b", "Take out", "→(a,×(c,τ))", "Take out “b”"),
    ],
)
def test_each_edit_does_what_it_says(before, activities, action, after, sentence):
    edit = menu.direct_edits(tree_of(before), frozenset(activities), VARIANTS)[action]
    assert (edit.tree, edit.sentence) == (tree_of(after), sentence)


@pytest.mark.parametrize(
    "place, moved, brought_in",
    [
        (Place.AFTER, "→(b,c,×(a,τ))", "→(×(a,τ),b,c,×(x,τ))"),
        (Place.BEFORE, "→(b,×(a,τ),c)", "→(×(a,τ),b,×(x,τ),c)"),
        (Place.PARALLEL, "→(b,∧(×(a,τ),c))", "→(×(a,τ),b,∧(c,×(x,τ)))"),
        (Place.ALTERNATIVE, "→(b,×(a,c,τ))", "→(×(a,τ),b,×(c,x))"),
        (Place.WAY_BACK, "→(b,↺(c,×(a,τ)))", "→(×(a,τ),b,↺(c,x))"),
    ],
)
def test_a_task_moves_with_its_skip_and_an_outside_activity_comes_as_an_option(place, moved, brought_in):
    tree = tree_of("→(×(a,τ),b,c)")
    assert edits.move(tree, frozenset("a"), place, frozenset("c")).tree == tree_of(moved)
    assert edits.bring_in(tree, ("x",), place, frozenset("c")).tree == tree_of(brought_in)


def test_the_last_tasks_cannot_be_taken_out():
    assert "Take out" not in menu.direct_edits(tree_of("→(a,b)"), frozenset("ab"), VARIANTS)


@pytest.mark.parametrize("seed", range(40))
def test_any_run_of_edits_keeps_the_tree_valid(seed):
    rng = random.Random(seed)
    tree = random_tree(rng, rng.sample(NAMES, 6))
    for _ in range(25):
        edit = random_edit(rng, tree, VARIANTS)
        assert edit.tree == normalise(edit.tree) and has_unique_labels(edit.tree) and edit.tree.activities
        assert tree.activities - edit.tree.activities == (edit.lifted if "Take out" in edit.sentence else set())
        tree = edit.tree


@pytest.mark.parametrize("seed", range(40))
def test_widening_edits_keep_every_run_and_taking_out_keeps_the_rest_of_it(seed):
    rng = random.Random(seed)
    tree = random_tree(rng, NAMES[:6])
    runs, chosen = [random_run(rng, tree) for _ in range(30)], random_part(rng, tree)
    widened = [edits.make_optional(tree, chosen), edits.make_repeatable(tree, chosen)]
    widened += [edits.bring_in(tree, ("x",), place, chosen, within=rng.random() < 0.5) for place in Place]
    if len(chosen) > 1:
        widened.append(edits.free(tree, chosen, frozenset([min(chosen)])))
    assert part(tree, chosen).activities == chosen
    for edit in widened:
        assert all(fitting(runs, edit.tree)), edit.sentence
    shorter = [tuple(name for name in run if name not in chosen) for run in runs]
    assert all(fitting(shorter, edits.take_out(tree, chosen).tree))

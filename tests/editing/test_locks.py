import random
from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest

import pim
from pim.conformance.result import align
from pim.discovery.miner import discover
from pim.editing import edits
from pim.editing.locks import fitting, steer, steer_family
from pim.editing.notices import lapsed, overruled
from pim.editing.parts import wrapping
from pim.editing.stand_ins import collapsed
from pim.editing.steering import UNSTEERED, Lock, Steering
from pim.log.samples import SAMPLES
from pim.model.diagram import has_unique_labels
from pim.model.tree import TAU, Operator, combine, leaf, normalise
from pim.refinement import search_family
from pim.refinement.pruning import Pruned
from pim.session.settings import load_settings
from tests.editing.random_edits import random_change
from tests.examples import log_of, noisy_log, tree_of


def has_block(tree, block):
    """Whether the tree has the block as a subtree, or as some of the children of one, which the normal form merges."""
    core = wrapping(block).core
    for node in tree.walk():
        shared = tuple(child for child in node.children if child.activities & core.activities)
        if node == core or (core.operator and node.operator is core.operator and shared == core.children):
            first = node.children.index(shared[0]) if shared else 0
            return node.operator is not Operator.SEQUENCE or node.children[first:][: len(shared)] == shared
    return False


def assert_holds(tree, steering):
    assert tree == normalise(tree) and has_unique_labels(tree)
    assert tree.activities.isdisjoint(steering.taken_out)
    for lock in steering.locks:
        assert has_block(tree, lock.block), (tree, lock)


def edited(rng, variants, changes):
    """The steering after some changes. Each of them has to show exactly the model that was previewed."""
    steering, tree = UNSTEERED, (mined := discover(variants, 99.5, 6).tree)
    for _ in range(changes):
        steering, tree = random_change(rng, steering, tree, mined, variants)
        assert plain(variants, steering, 6) == tree
        assert_holds(tree, steering)
    return steering


def plain(variants, steering, top_k=None, percentile=99.5):
    mined = discover(variants, percentile, top_k).tree
    return steer(mined, steering, variants, top_k, lambda log, _: discover(log, percentile).tree)


def search(log, required):
    return search_family(log, required=required)


@pytest.mark.parametrize("seed", range(30))
def test_locked_blocks_survive_every_slider_position(seed):
    rng = random.Random(seed)
    variants = noisy_log(rng, 9).variants
    steering = edited(rng, variants, rng.randint(1, 6))
    for percentile, top_k in product((0, 50, 80, 95, 99.5, 100), range(1, 10)):
        assert_holds(plain(variants, steering, top_k, percentile), steering)


@pytest.mark.parametrize("seed", range(6))
def test_locked_blocks_survive_every_position_of_a_refined_family_with_at_most_one_more_search(seed):
    rng, searched = random.Random(seed), {}
    variants = noisy_log(rng, 7, cases=80).variants
    steering, family = edited(rng, variants, rng.randint(1, 6)), search_family(variants)

    def search_once(log, required):
        if (key := (log.fingerprint, tuple(required))) not in searched:
            searched[key] = search(log, required)
        return searched[key]

    for percentile, top_k in product((0, 50, 80, 95, 99.5, 100), range(1, 8)):
        assert_holds(steer_family(family, steering, percentile, top_k, search_once), steering)
    assert len(searched) <= 1


def test_an_edited_refined_model_that_was_saved_with_an_earlier_search_opens_as_it_was():
    saved = load_settings(Path(__file__).parent / "saved" / "refined-and-edited-v2.json")
    family = search_family(pim.read_log(SAMPLES["help-desk"].frame()).variants)
    other = combine(Operator.PARALLEL, *map(leaf, family.variants.activities))  # whatever a later search may find
    family = replace(family, chain=(Pruned(100, other),))
    position, model = (saved.sliders.percentile, saved.sliders.top_k), saved.steering.model
    pinned = saved.steering.pinned_at(*position)
    assert steer_family(family, replace(pinned, mined=""), *position, search) != model
    assert steer_family(family, pinned, *position, search) == model
    elsewhere = steer_family(family, pinned, 99.5, None, search)
    assert elsewhere.activities > model.activities
    assert_holds(elsewhere, pinned)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow
def test_required_variants_cost_nothing_unless_a_lock_rules_them_out(seed):
    rng = random.Random(seed)
    variants = noisy_log(rng, 7, cases=80).variants
    steering = edited(rng, variants, seed % 3).require_share(rng.choice([50, 80, 100]))
    required = steering.requirement.traces_in(variants)
    tree = steer_family(search(variants, required), steering, 99.5, 4, search)
    assert_holds(tree, steering)

    def is_allowed(trace):
        runs = [(tuple(name for name in trace if name in lock.block.activities), lock) for lock in steering.locks]
        return set(trace).isdisjoint(steering.taken_out) and all(fitting([run], lock.block)[0] for run, lock in runs)

    fit = fitting(required, tree)
    assert all(fits for trace, fits in zip(required, fit, strict=True) if is_allowed(trace))
    assert any("locks win" in notice for notice in overruled(steering, align(variants, tree), 4)) == (not all(fit))


def test_a_block_goes_beside_the_rest_if_the_miner_cannot_fit_the_required_traces_around_it():
    variants, steering = log_of(["axb", "ab"]).variants, Steering((Lock(tree_of("→(a,b)")),))
    traces = [tuple("axb"), tuple("ab")]
    tree = steer(tree_of("→(a,×(x,τ),b)"), steering, variants, None, lambda *_: tree_of("→(a,x)"), traces)
    assert tree == tree_of("∧(→(a,b),×(x,τ))")


def test_the_rest_follows_the_sliders_and_a_locked_task_outlasts_top_k():
    variants = log_of({"abcde": 50, "acbde": 40, "abcd": 30, "abc": 10}).variants
    mined = discover(variants).tree
    steering = UNSTEERED.edit(edits.make_repeatable(mined, frozenset("e")), mined)
    assert plain(variants, steering, 3).activities == set("abce")


def test_the_miner_does_not_put_back_a_skip_or_a_loop_that_was_taken_away():
    variants, mined = log_of({"ac": 60, "abbc": 30, "abbbc": 30}).variants, tree_of("→(a,↺(τ,b),c)")
    steering = UNSTEERED.edit(first := edits.make_required(mined, frozenset("b")), mined)
    steering = steering.edit(edits.make_unrepeatable(first.tree, frozenset("b")), mined)
    other = tree_of("→(×(↺(b,τ),τ),c)")
    assert steer(other, steering, variants, 2, miner=None) == tree_of("→(b,c)")
    assert steer(other, Steering((Lock(tree_of("b")),)), variants, 2, miner=None) == other


def test_unlocking_and_giving_back_return_to_the_mined_model():
    variants = log_of({"abc": 9}).variants
    mined = discover(variants).tree
    steering = UNSTEERED.edit(first := edits.make_optional(mined, frozenset("a")), mined)
    steering = steering.edit(edits.take_out(first.tree, frozenset("c")), mined)
    assert plain(variants, steering) == tree_of("→(×(a,τ),b)")
    steering = steering.unlock(steering.locks[0])
    assert plain(variants, steering) == tree_of("→(a,b)")
    assert plain(variants, steering.give_back("c")) == mined


def test_another_log_gets_what_applies_and_hears_of_the_rest():
    steering = Steering((Lock(tree_of("∧(b,c,x)")), Lock(tree_of("→(y,z)"))), ("w",), must_fit_variants=(("a", "x"),))
    variants = log_of({"abcd": 9}).variants
    tree = plain(variants, steering)
    assert tree == tree_of("→(a,∧(b,c),d)")
    assert list(lapsed(steering, align(variants, tree))) == [
        "The lock on the block of “b”, “c” and “x” holds without “x”, which this log lacks.",
        "The lock on “y” and “z” does not apply, as this log has no such events.",
        "There is no need to take out “w”, which this log lacks.",
        "This log lacks 1 variant ticked to fit: “a → x”.",
    ]


def test_a_lock_holds_even_if_the_miner_finds_nothing():
    variants = log_of({"ab": 3, "b": 1}).variants
    tree = steer(TAU, Steering((Lock(tree_of("b")),)), variants, 1, lambda *_: TAU)
    assert tree == tree_of("×(b,τ)")


@pytest.mark.parametrize(
    "block, trace, expected",
    [
        ("→(a,b)", "xaby", "xay"),
        ("→(a,b)", "ababx", "aax"),
        ("→(a,b)", "axb", "ax"),
        ("×(a,b)", "axbx", "axax"),
        ("↺(a,b)", "abaxa", "axa"),
    ],
)
def test_each_run_of_a_block_becomes_one_event(block, trace, expected):
    assert collapsed(log_of([trace]).variants, [tree_of(block)]).trace(0) == tuple(expected)

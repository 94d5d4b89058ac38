import threading
from concurrent.futures import CancelledError
from types import SimpleNamespace

import pytest

from pim.conformance.result import Conformance
from pim.conformance.tree.alignments import align_variants
from pim.discovery.miner import discover
from pim.explanation.measures import alignment_note
from pim.log.filters import HasActivity
from pim.model.tree import leaf
from pim.session import results, sampling
from pim.session.scene import current_scene
from pim.session.sources import Source
from pim.session.workspace import Workspace
from pim.ui.pages.explore import status
from tests.examples import log_of, tree_of
from tests.ui.screen import csv_of


@pytest.fixture
def workspace(request):
    """On a log of this test alone, so that nothing is cached."""
    workspace = Workspace()
    workspace.open(Source("log.csv", csv_of({("a", "b", "c", request.node.name): 5, ("a", "b", "c"): 1, "ab": 1})))
    workspace.finish_reading()
    return workspace


def settled_scene(workspace):
    """The first scene with the whole log aligned."""
    while not (scene := current_scene(workspace)).conformance:
        scene.awaited.result()
    return scene


def test_a_slow_alignment_holds_back_neither_the_model_nor_the_next_move(workspace, monkeypatch):
    started, release, aligned, align = threading.Event(), threading.Event(), [], results.align

    def slow_align(variants, tree, approximate, progress):
        aligned.append(len(tree.activities))
        started.set()
        release.wait(60)
        return align(variants, tree, approximate)

    monkeypatch.setattr(results, "align", slow_align)
    for top_k in (4, 3, 2):
        workspace.set_sliders(99.5, top_k)
        workspace.mining().wait()
        scene = current_scene(workspace)
        assert started.wait(60)
        assert (len(scene.tree.activities), scene.conformance) == (top_k, None)
    release.set()
    assert settled_scene(workspace).conformance.tree == scene.tree
    assert aligned == [4, 2]


def test_slow_mining_can_be_cancelled_and_started_again(workspace, monkeypatch):
    release = threading.Event()

    def slow_discover(variants, percentile, top_k, progress):
        release.wait(60)
        return discover(variants, percentile, top_k)

    monkeypatch.setattr(results, "discover", slow_discover)
    for button, next_button in [("Cancel", "Start again"), ("Start again", "Cancel")]:
        offer = status.of(workspace, current_scene(workspace))
        assert offer.button == button
        offer.on_press()
        assert status.of(workspace, current_scene(workspace)).button == next_button
    release.set()
    assert settled_scene(workspace).tree == discover(workspace.log.variants).tree


def test_a_large_log_shows_a_labelled_sample_until_all_of_it_is_aligned(workspace, monkeypatch):
    release, align, whole = threading.Event(), results.align, workspace.log.variants

    def slow_on_the_whole(variants, tree, approximate, progress):
        assert variants is not whole or release.wait(60)
        return align(variants, tree, approximate)

    monkeypatch.setattr(results, "align", slow_on_the_whole)
    for name, value in {"LARGE": 5, "SAMPLE_EVENTS": 15, "FEWEST_CASES": 2}.items():
        monkeypatch.setattr(sampling, name, value)
    workspace.mining().wait()
    scene = current_scene(workspace)
    assert (scene.conformance, scene.sample.tree, scene.sample.variants.case_count) == (None, scene.tree, 4)
    assert "sample of 4 cases. Aligning all 7 cases" in status.of(workspace, scene).text
    release.set()
    scene = settled_scene(workspace)
    assert (scene.sample, scene.conformance.variants) == (None, whole)


def test_a_sample_has_the_logs_shares_and_only_large_logs_get_one(monkeypatch):
    variants = log_of({"ab": 70_000, "ba": 29_000, "c": 1_000}).variants
    assert sampling.sample_of(variants) is None
    monkeypatch.setattr(sampling, "LARGE", 5)
    sample = sampling.sample_of(variants)
    shares = {"".join(sample.trace(index)): count / sample.case_count for index, count in enumerate(sample.counts)}
    assert shares == pytest.approx({"ab": 0.7, "ba": 0.29, "c": 0.01}, abs=0.01)
    assert sample.event_count == pytest.approx(sampling.SAMPLE_EVENTS, rel=0.01)


def test_too_little_memory_is_a_message_and_another_position_works(workspace, monkeypatch):
    align = results.align

    def greedy_align(variants, tree, approximate, progress):
        if len(tree.activities) > 2:
            raise MemoryError
        return align(variants, tree, approximate)

    monkeypatch.setattr(results, "align", greedy_align)
    workspace.aligning(workspace.mining().result().tree).wait()
    assert "not enough memory" in status.of(workspace, current_scene(workspace)).text
    workspace.set_sliders(99.5, 2)
    assert len(settled_scene(workspace).tree.activities) == 2


def test_cases_past_the_step_budget_are_counted_in_a_note():
    variants, tree = log_of({"abcabcabc": 2, "": 3}).variants, tree_of("↺(∧(a,b,c),τ)")
    assert alignment_note(Conformance(align_variants(variants, tree)), False) == ""
    note = alignment_note(Conformance(align_variants(variants, tree, steps_per_event=1)), False)
    assert "2 of 5 cases that were too costly to align exactly" in note


@pytest.fixture
def refinements(monkeypatch):
    """Each refinement runs until it is cancelled or `finish` is set, and then gives the model of the top activity."""
    calls = SimpleNamespace(started=threading.Event(), finish=threading.Event(), draft=None, drafted=threading.Event())

    def refine(variants, percentile, top_k, progress, on_draft, required):
        while not calls.finish.wait(0.01):
            if calls.draft:
                on_draft(calls.draft)
                calls.drafted.set()
            progress(0.5)
            calls.started.set()
        return SimpleNamespace(tree=leaf("a"), plain=discover(variants, percentile, top_k).tree, changes=("Cut.",))

    monkeypatch.setattr(results, "refine", refine)
    yield calls
    calls.finish.set()


def test_the_plain_model_shows_until_the_refined_one_is_ready(workspace, refinements):
    plain = workspace.tree
    workspace.set_refine(True)
    assert settled_scene(workspace).tree == plain
    assert refinements.started.wait(60)
    assert current_scene(workspace).awaited.fraction == 0.5
    refinements.finish.set()
    workspace.refining().wait()
    scene = current_scene(workspace)
    assert (scene.tree, scene.conformance.tree, workspace.tree, scene.awaited) == (leaf("a"),) * 3 + (None,)
    workspace.set_refine(False)
    assert workspace.tree == plain


def test_an_early_model_stands_in_while_refinement_goes_on(workspace, refinements):
    refinements.draft = leaf("b")
    workspace.set_refine(True)
    settled_scene(workspace)
    assert refinements.drafted.wait(60)
    scene = settled_scene(workspace)
    assert (scene.tree, workspace.tree, scene.is_draft) == (leaf("b"), leaf("b"), True)
    assert scene.awaited is workspace.refining()
    workspace.set_refine(False)
    assert workspace.tree == workspace.discovery.tree


@pytest.mark.parametrize(
    "change",
    [
        lambda workspace: workspace.set_sliders(99.5, 2),
        lambda workspace: workspace.set_refine(False),
        lambda workspace: workspace.set_filters((HasActivity(("c",)),)),
    ],
    ids=["slider", "switch", "filter"],
)
def test_a_change_cancels_the_refinement(workspace, refinements, change):
    workspace.set_refine(True)
    job = workspace.refining()
    assert refinements.started.wait(60)
    change(workspace)
    with pytest.raises(CancelledError):
        job.result()
    assert workspace.tree == workspace.discovery.tree

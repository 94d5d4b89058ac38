import threading
from concurrent.futures import CancelledError
from types import SimpleNamespace

import pytest

from pim.conformance.result import Conformance
from pim.conformance.tree.alignments import align_variants
from pim.discovery.miner import discover
from pim.explanation.measures import alignment_note
from pim.log.filters import HasActivity
from pim.refinement import search_family
from pim.session import results, sampling
from pim.session.scene import aligning, awaited_model, current_scene
from pim.session.view import Refine
from pim.ui.pages.explore import status
from tests.examples import log_of, tree_of
from tests.session.visitors import finished_scene, with_log


@pytest.fixture
def workspace(request):
    """On a log of this test alone, so that nothing is cached."""
    return with_log({("a", "b", "c", request.node.name): 5, ("a", "b", "c"): 1, "ab": 1}, refine=Refine.OFF, top_k=None)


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
        awaited_model(workspace, None)
        scene = current_scene(workspace)
        assert started.wait(60)
        assert (len(scene.tree.activities), scene.aligned) == (top_k, None)
    release.set()
    assert finished_scene(workspace).aligned.shown.tree == scene.tree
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
    assert finished_scene(workspace).tree == discover(workspace.log.variants).tree


def test_a_large_log_shows_a_labelled_sample_until_all_of_it_is_aligned(workspace, monkeypatch):
    release, align, whole = threading.Event(), results.align, workspace.log.variants

    def slow_on_the_whole(variants, tree, approximate, progress):
        assert variants is not whole or release.wait(60)
        return align(variants, tree, approximate)

    monkeypatch.setattr(results, "align", slow_on_the_whole)
    for name, value in {"LARGE": 5, "SAMPLE_EVENTS": 15, "FEWEST_CASES": 2}.items():
        monkeypatch.setattr(sampling, name, value)
    awaited_model(workspace, None)
    scene = current_scene(workspace)
    assert (scene.aligned, scene.sample.tree, scene.sample.variants.case_count) == (None, scene.tree, 4)
    assert "sample of 4 cases. Aligning all 7 cases" in status.of(workspace, scene).text
    release.set()
    scene = finished_scene(workspace)
    assert (scene.sample, scene.aligned.shown.variants) == (None, whole)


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
    aligning(workspace, workspace.tree).wait()
    assert "not enough memory" in status.of(workspace, finished_scene(workspace)).text
    workspace.set_sliders(99.5, 2)
    assert len(finished_scene(workspace).tree.activities) == 2


def test_cases_past_the_step_budget_are_counted_in_a_note():
    variants, tree = log_of({"abcabcabc": 2, "": 3}).variants, tree_of("↺(∧(a,b,c),τ)")
    assert alignment_note(Conformance(align_variants(variants, tree)), False) == ""
    note = alignment_note(Conformance(align_variants(variants, tree, steps_per_event=1)), False)
    assert "2 of 5 cases that were too costly to align exactly" in note


@pytest.fixture
def searches(monkeypatch):
    """Each search runs until it is cancelled or `finish` is set."""
    calls = SimpleNamespace(started=threading.Event(), finish=threading.Event(), count=0)

    def slow_search(variants, progress, required):
        calls.count += 1
        while not calls.finish.wait(0.01):
            progress(0.5)
            calls.started.set()
        return search_family(variants, progress, required)

    monkeypatch.setattr(results, "search_family", slow_search)
    yield calls
    calls.finish.set()


def test_one_search_serves_every_position_and_a_slider_does_not_cancel_it(workspace, searches):
    plain = finished_scene(workspace).tree
    workspace.set_refine(True)
    scene = current_scene(workspace)
    assert searches.started.wait(60)
    assert (scene.tree, scene.aligned, scene.is_searching, scene.awaited.fraction) == (plain, None, True, 0.5)
    workspace.set_sliders(90, 3)
    assert current_scene(workspace).awaited is scene.awaited
    searches.finish.set()
    for top_k in (3, 2, None):
        workspace.set_sliders(90, top_k)
        assert finished_scene(workspace).tree == scene.awaited.result().at(90, top_k)
    assert searches.count == 1


@pytest.mark.parametrize(
    "change",
    [
        lambda workspace: status.of(workspace, current_scene(workspace)).on_press(),
        lambda workspace: workspace.set_filters((HasActivity(("c",)),)),
    ],
    ids=["cancel", "filter"],
)
def test_a_change_cancels_the_search(workspace, searches, change):
    workspace.set_refine(True)
    job = current_scene(workspace).awaited
    assert searches.started.wait(60)
    change(workspace)
    with pytest.raises(CancelledError):
        job.result()

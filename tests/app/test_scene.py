import threading
from concurrent.futures import CancelledError
from types import SimpleNamespace

import pytest

from pim.discovery.miner import discover
from pim.log.filters import HasActivity
from pim.model.tree import leaf
from pim.ui import results
from pim.ui.explore import measures
from pim.ui.explore.scene import current_scene
from pim.ui.sources import Source
from pim.ui.workspace import Workspace
from tests.app.screen import csv_of


@pytest.fixture
def workspace(request):
    """On a log of this test alone, so that nothing is cached."""
    workspace = Workspace()
    workspace.open(Source("log.csv", csv_of({("a", "b", "c", request.node.name): 5, ("a", "b", "c"): 1, "ab": 1})))
    workspace.finish_reading()
    return workspace


def test_a_slow_alignment_holds_back_neither_the_model_nor_the_next_move(workspace, monkeypatch):
    release, aligned, align = threading.Event(), [], results.align

    def slow_align(variants, tree, approximate):
        aligned.append(len(tree.activities))
        release.wait(60)
        return align(variants, tree, approximate)

    monkeypatch.setattr(results, "align", slow_align)
    for top_k in (4, 3, 2):
        workspace.set_sliders(99.5, top_k)
        scene = current_scene(workspace)
        assert (len(scene.tree.activities), scene.conformance) == (top_k, None)
    release.set()
    while not scene.conformance:
        workspace.jobs.get("aligning").result()
        scene = current_scene(workspace)
    assert scene.conformance.tree == scene.tree
    assert aligned == [4, 2]


def test_rounding_does_not_claim_all_or_nothing():
    assert [measures.share(part, 100_000) for part in (0, 1, 99_999, 100_000)] == ["0%", "<0.1%", ">99.9%", "100%"]
    assert [measures.score(value) for value in (0.99999, 1.0)] == ["0.999", "1.000"]


@pytest.fixture
def refinements(monkeypatch):
    """Each refinement runs until it is cancelled or `finish` is set, and then gives the model of the top activity."""
    calls = SimpleNamespace(started=threading.Event(), finish=threading.Event())

    def refine(variants, percentile, top_k, progress):
        while not calls.finish.wait(0.01):
            progress(0.5)
            calls.started.set()
        return SimpleNamespace(tree=leaf("a"), plain=discover(variants, percentile, top_k).tree, changes=("Cut.",))

    monkeypatch.setattr(results, "refine", refine)
    yield calls
    calls.finish.set()


def settled_scene(workspace):
    workspace.conformance  # noqa: B018
    return current_scene(workspace)


def test_the_plain_model_shows_until_the_refined_one_is_ready(workspace, refinements):
    plain = workspace.tree
    workspace.set_refine(True)
    assert settled_scene(workspace).tree == plain
    assert refinements.started.wait(60)
    assert current_scene(workspace).refining == 0.5
    refinements.finish.set()
    workspace.refining().wait()
    scene = current_scene(workspace)
    assert (scene.tree, scene.conformance.tree, workspace.tree, scene.refining) == (leaf("a"),) * 3 + (None,)
    workspace.set_refine(False)
    assert workspace.tree == plain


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

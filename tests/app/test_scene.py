import threading

import pytest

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

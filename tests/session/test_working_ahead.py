import threading
from concurrent.futures import CancelledError
from dataclasses import replace
from types import SimpleNamespace

import pytest

from pim.drawing.marks import LegendEntry
from pim.export.subject import Subject
from pim.session import results, working_ahead
from pim.session.hosting import HOSTING
from pim.session.slider_stops import ways_from
from pim.session.sources import Source
from pim.session.workspace import Workspace
from tests.ui.screen import csv_of


@pytest.fixture
def workspace(request):
    """On a log of this test alone, so that nothing is in the store."""
    workspace = Workspace()
    traces = {("a", "b", "c", "d"): 300, ("a", "b", "c", "d", request.node.name): 40, ("a", "x", "c", "d"): 4}
    workspace.open(Source("log.csv", csv_of(traces)))
    workspace.finish_reading()
    return workspace


def subject_of(result):
    return Subject(result.tree, result)


def test_the_ways_start_next_to_any_position_and_end_with_the_sliders():
    fewer, lower, more, higher = ways_from(99.75, 2, 4)
    assert (fewer, more) == ([(99.75, 1)], [(99.75, 3), (99.75, None)])
    assert (lower[0], lower[-1], higher) == ((99.7, 2), (0, 2), [(99.8, 2), (99.9, 2), (100, 2)])
    assert ways_from(100, None, 4)[2:] == [[], []]


def test_the_next_pictures_are_ready_and_the_same_as_drawn_on_request(workspace, monkeypatch):
    workspace.set_sliders(99.5, 4)
    working_ahead.start(workspace, subject_of)
    workspace.jobs.get(working_ahead.PURPOSE).result()
    for top_k in (3, 5):
        workspace.set_sliders(99.5, top_k)
        with monkeypatch.context() as patch:
            for work in ("pim.session.results.discover", "pim.session.results.align", "pim.export.subject.draw"):
                patch.setattr(work, None)
            ready = working_ahead.picture_of(subject_of(workspace.conformance))
        assert ready == subject_of(workspace.conformance).picture


def test_each_neighbour_is_the_nearest_other_picture_along_its_way(workspace):
    workspace.set_sliders(99.5, 4)
    shown, ways = workspace.conformance.tree, ways_from(99.5, 4, 6)
    neighbours = list(iter(working_ahead.start(workspace, subject_of).get, None))
    assert {(99.5, 3), (99.5, 5)} <= {(each.percentile, each.top_k) for each in neighbours}
    for way, percentile, top_k, svg in neighbours:
        for stop in ways[way]:
            workspace.set_sliders(*stop)
            if workspace.conformance.tree != shown:
                break
        assert (percentile, top_k) == (workspace.percentile, workspace.top_k or 6)
        assert svg == subject_of(workspace.conformance).picture


def test_a_stored_picture_is_not_given_for_another_view(workspace):
    workspace.set_sliders(99.5, 3)
    plain = subject_of(workspace.conformance)
    working_ahead.picture_of(plain)
    for change in ({"paths": 0}, {"row_width": 200}, {"legend_entries": [LegendEntry("Slow", "#ff0000")]}):
        other = replace(plain, **change)
        assert working_ahead.picture_of(other) == other.picture != plain.picture


def test_a_move_stops_the_work(workspace, monkeypatch):
    monkeypatch.setattr(working_ahead, "time", SimpleNamespace(sleep=lambda _: stopped.wait(60)))
    monkeypatch.setattr(results, "discover", None)
    stopped = threading.Event()
    neighbours = working_ahead.start(workspace, subject_of)
    job = workspace.jobs.get(working_ahead.PURPOSE)
    working_ahead.stop(workspace)
    stopped.set()
    with pytest.raises(CancelledError):
        job.result()
    assert neighbours.get_nowait() is None


def test_a_shared_app_does_not_work_ahead(workspace, monkeypatch):
    monkeypatch.setattr(HOSTING, "shared", True)
    working_ahead.start(workspace, subject_of)
    assert workspace.jobs.get(working_ahead.PURPOSE) is None

import gc
import weakref

import pytest

from pim.log.filters import HasActivity
from pim.session import notes, uploads
from pim.session.store import Store
from pim.session.workspace import Workspace
from tests.session.visitors import read, reload, upload, with_log

MINE = {"abc": 2, "xy": 1}


@pytest.fixture
def workspace():
    return with_log(MINE, "mine.csv", filters=(HasActivity(("a",)),), percentile=90.0, top_k=2)


def test_a_second_file_of_one_name_leaves_the_first_as_it_was(workspace):
    first = workspace.view
    upload(workspace, "mine.csv", {"pq": 1})
    assert list(workspace.uploads.logs.values()) == ["mine.csv (uploaded)", "mine.csv (upload 2)"]
    assert workspace.view.filters == ()
    workspace.open(first.source.id)
    assert read(workspace).view == first


def test_the_same_file_again_keeps_its_view(workspace):
    first = workspace.view
    assert upload(workspace, "mine.csv", MINE).view == first
    upload(workspace, "other.csv", {"pq": 1})
    assert upload(workspace, "mine.csv", MINE).view == first and len(workspace.uploads.logs) == 2


def test_no_upload_leaves_the_menu(workspace):
    first = workspace.view
    for number in range(8):
        upload(workspace, f"{number}.csv", {"ab": number + 1})
    later, _ = reload(workspace)
    later.open(first.source.id)
    assert read(later).view == first and len(later.uploads.logs) == 9


def test_beyond_the_budget_an_upload_is_let_go_and_its_view_waits_for_it(monkeypatch):
    monkeypatch.setattr(uploads, "STORE", Store(budget=1))
    workspace = with_log(MINE, "mine.csv", percentile=90.0)
    id, content = workspace.view.source.id, weakref.ref(workspace.view.source)
    upload(workspace, "other.csv", {"pq": 1})
    gc.collect()
    assert content() is None
    workspace.open(id)
    assert (workspace.missed_upload, read(workspace).view.source.name) == ("mine.csv", "other.csv")
    assert upload(workspace, "mine.csv", MINE).view.percentile == 90


def test_after_a_restart_the_same_content_gets_its_view_back(workspace, monkeypatch):
    monkeypatch.setattr(uploads, "STORE", Store())
    later, complaints = reload(reload(workspace)[0])
    assert (later.view.source.key, later.view.filters, complaints) == ("purchase-to-pay", (), [])
    assert reload(workspace)[0].missed_upload == "mine.csv"
    assert (upload(later, "renamed.csv", MINE).view, later.missed_upload) == (workspace.view, "")


def test_a_refused_file_is_not_kept(workspace):
    upload(workspace, "empty.csv", b"")
    assert workspace.attempt.error and list(workspace.uploads.logs.values()) == ["mine.csv (uploaded)"]


def test_another_visitor_cannot_open_an_upload_by_its_link(workspace):
    other = Workspace()
    assert "not offered" in other.follow(workspace.link)[0]


@pytest.mark.parametrize("note", ["{", "[]", "null", '{"version": 1, "uploads": 1}', '{"version": 2, "uploads": [1]}'])
def test_a_note_that_cannot_be_read_is_ignored(note):
    notes.recall(workspace := Workspace(), note)
    assert workspace.uploads.known == {}

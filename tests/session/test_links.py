import pytest

from pim.log.filters import HasActivity
from pim.session import kept_uploads, links
from pim.session.hosting import HOSTING
from pim.session.sources import Source
from pim.session.store import Store
from pim.session.workspace import View, Workspace
from tests.ui.screen import csv_of


def opened(link):
    workspace = Workspace()
    complaints = links.follow(workspace, link)
    workspace.finish_reading()
    return workspace, complaints


def test_a_link_reproduces_log_filters_sliders_and_switches():
    first, _ = opened({"log": "running-example"})
    first.set_filters((HasActivity(("d",)),))
    first.set_sliders(97.25, 5)
    first.view = View(overlay=False, paths=3, approximate=True, present=True)
    second, complaints = opened(links.parameters(first))
    assert (second.source, second.filters, second.view, complaints) == (first.source, first.filters, first.view, [])
    assert (second.percentile, second.top_k, second.log.variants.case_count) == (97.25, 5, 4)


def test_an_ordinary_view_has_a_short_link():
    workspace, _ = opened({"log": "running-example"})
    assert links.parameters(workspace) == {"log": "running-example", "percentile": "99.5", "top_k": "7"}


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("percentile", "101"),
        ("percentile", "nan"),
        ("percentile", "high"),
        ("top_k", "0"),
        ("top_k", "2.5"),
        ("overlay", "maybe"),
        ("paths", ""),
        ("must_fit", "101"),
        ("must_fit", "nan"),
        ("settings", "cut-short"),
        ("settings", "é"),
    ],
)
def test_a_bad_value_is_named_and_left_out(name, value):
    workspace, complaints = opened({"log": "running-example", name: value})
    assert [name in complaint for complaint in complaints] == [True]
    assert (workspace.percentile, workspace.top_k, workspace.view, workspace.filters) == (99.5, None, View(), ())


@pytest.mark.parametrize(("link", "lowered"), [({}, True), ({"percentile": "99"}, True), ({"top_k": "20"}, False)])
def test_a_log_opens_with_fewer_activities_to_fit_the_screen_unless_top_k_is_given(monkeypatch, link, lowered):
    steps = [f"Step {number:02}" for number in range(1, 9)]
    endings = {(*steps, f"Ending {number:02}"): 50 - number for number in range(1, 17)}  # each is a row of its own
    monkeypatch.setattr(HOSTING, "files", {"tall.csv": Source("tall.csv", csv_of(endings), "tall.csv")})
    workspace, _ = opened(link)
    workspace.settle_top_k()
    assert workspace.top_k in (range(15, 20) if lowered else [20])


def test_a_link_to_an_upload_says_why_it_shows_another_log():
    workspace, complaints = opened({"log": "upload", "percentile": "50"})
    assert "private" in complaints[0]
    assert workspace.percentile == 99.5


def test_a_tabs_note_brings_its_upload_back_or_else_its_settings(monkeypatch):
    content, (first, _) = csv_of({"abc": 2, "xy": 1}), opened({})
    first.upload("mine.csv", content)
    first.finish_reading()
    first.set_filters((HasActivity(("a",)),))
    first.set_sliders(90, 2)
    link, note = links.parameters(first), kept_uploads.note(first)
    assert first.source.secret not in str(link)

    def resumed():
        workspace = Workspace()
        assert links.follow(workspace, link, kept_uploads.recall(workspace, note)) == []
        workspace.finish_reading()
        assert (workspace.percentile, workspace.top_k) == (90, 2)
        return workspace

    second = resumed()
    assert (second.source, second.filters, second.missed_upload) == (first.source, first.filters, "")
    monkeypatch.setattr(kept_uploads, "STORE", Store())
    third = resumed()
    assert (third.source.key, third.filters, third.missed_upload) == ("purchase-to-pay", (), "mine.csv")
    third.set_sliders(50, 3)
    third.upload("renamed.csv", content)
    third.finish_reading()
    assert (third.filters, third.percentile, third.top_k, third.missed_upload) == (first.filters, 90, 2, "")


@pytest.mark.parametrize("note", ["{", "[]", "null", '{"version": 2, "uploads": 1}', '{"version": 1, "uploads": [1]}'])
def test_a_note_that_cannot_be_read_is_ignored(note):
    assert kept_uploads.recall(Workspace(), note) is None

import pytest

from pim.log.filters import HasActivity
from pim.session import links
from pim.session.hosting import HOSTING
from pim.session.sources import Source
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

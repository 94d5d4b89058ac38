import pytest

from pim.log.filters import HasActivity
from pim.ui import links
from pim.ui.workspace import View, Workspace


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


def test_a_link_to_an_upload_says_why_it_shows_another_log():
    workspace, complaints = opened({"log": "upload", "percentile": "50"})
    assert "private" in complaints[0]
    assert workspace.percentile == 99.5

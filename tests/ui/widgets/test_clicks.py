from pim.ui.widgets.editing import clicks
from tests.session.visitors import change, with_log


def test_a_button_that_was_drawn_for_an_earlier_view_does_nothing(monkeypatch):
    workspace = with_log({"abcd": 3})
    monkeypatch.setattr(clicks, "current", lambda: workspace)
    click = clicks.while_current(lambda: change(workspace, paths=workspace.view.paths + 1))
    before = workspace.view.paths
    click()
    click()
    assert workspace.view.paths == before + 1

import pytest

from tests.examples import L0
from tests.firefox import firefox_tab
from tests.ui.screen import csv_of

pytestmark = pytest.mark.browser

TASKS = "all('.task').map((task) => task.dataset.label).sort().join('')"
IS_READY = "all('.sliders[aria-busy=false], .viewer[aria-busy=false]').length === 2"


def test_upload_sliders_click_and_reload(app, tmp_path):
    (tmp_path / "l0.csv").write_bytes(csv_of(L0))
    with firefox_tab() as tab:
        tab.goto(f"{app.url}?refine=0")
        tab.wait_for(f"{IS_READY} && all('.deviation').length")
        assert tab.value("13 * all('.canvas > svg')[0].getScreenCTM().a") >= 10

        tab.click("all('button').find((button) => button.textContent.includes('Upload log') && centre(button))")
        tab.choose_file("all('[data-testid=stPopoverBody] input[type=file]')[0]", tmp_path / "l0.csv")
        tab.wait_for(f"{TASKS} === 'abcdefg' && all('#top_k')[0].max === '7' && {IS_READY}")

        tab.click("all('#top_k')[0]", dragged_by=-300)
        tab.wait_for(f"{TASKS} === 'a' && {IS_READY}")
        tab.press("ArrowRight", "ArrowRight", "ArrowRight")
        tab.wait_for(f"{TASKS} === 'abcg' && {IS_READY} && location.search.includes('top_k=4')")
        assert tab.value("all('.deviation').length") > 0

        tab.click("all('.task[data-label=g] .shape')[0]")
        tab.wait_for("named('.st-key-panel .title', 'g')?.isConnected")

        tab.goto(tab.value("location.href"))
        tab.wait_for(f"{TASKS} === 'abcg'")

from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from pim.log.samples import SAMPLES
from tests.browser import run_pim, set_slider, wait_for_model
from tests.ui.screen import csv_of, explore, offered_logs, open_upload, tasks

pytestmark = pytest.mark.browser

TABS = 20
LOGS = {f"team-{team}.csv": [f"{team}.{step}" for step in range(1, 8)] for team in range(1, 6)}


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """Holds the folder on offer, and a log beside it that is not."""
    home = tmp_path_factory.mktemp("home")
    (home / "private.csv").write_bytes(csv_of({("Secret",): 1}))
    (home / "offered").mkdir()
    for name, steps in LOGS.items():  # each step is rarer than the one before
        (home / "offered" / name).write_bytes(csv_of({tuple(steps[:end]): 1 + 20 * (end == 7) for end in range(1, 8)}))
    return home


@pytest.fixture(scope="module")
def room(home):
    with run_pim("app", home / "offered", "--host", "127.0.0.1", cwd=home) as server:
        yield server


def test_the_room_gets_the_folders_logs_and_an_address(room, visit):
    page = explore(visit, room.url)
    assert tasks(page) == set(LOGS["team-1.csv"])
    assert offered_logs(page) == [*LOGS, *(sample.title for sample in SAMPLES.values())]
    assert f"Address to share: {room.url}" in room.output


def test_uploads_and_settings_are_private(room, visit):
    owner = explore(visit, room.url)
    open_upload(owner, "team-1.csv", csv_of({("Mine", "Alone"): 2}))
    assert tasks(owner) == {"Mine", "Alone"}
    set_slider(owner, "Top k", 1)
    owner.wait_for_url("**/?log=upload&*top_k=1")
    for url in (room.url, owner.url):
        other = explore(visit, url)
        assert tasks(other) == set(LOGS["team-1.csv"])
        assert len(offered_logs(other)) == len(LOGS) + len(SAMPLES)


def test_no_visitor_can_name_or_learn_a_path(room, visit, home):
    page, received = visit("about:blank"), []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: received.append(frame)))
    for path in (home / "private.csv", "private.csv", "../private.csv"):
        page.goto(f"{room.url}?log={quote(str(path))}")
        expect(page.get_by_text("not offered here")).to_be_visible()
        wait_for_model(page)
        assert tasks(page) == set(LOGS["team-1.csv"])
    assert any(b"team-1.csv" in frame for frame in received)
    assert not any(b"Secret" in frame or str(home / "offered").encode() in frame for frame in received)


def test_the_study_page_is_off_also_by_deep_link(room, visit):
    page = visit(f"{room.url}/study")
    expect(page.get_by_text("The Study page is off")).to_be_visible()
    expect(page.locator("[data-testid=stMain] :is(input, textarea)")).to_have_count(0)
    page.get_by_role("button", name="Research").click()
    expect(page.get_by_role("link", name="Compare")).to_be_visible()
    expect(page.get_by_role("link", name="Study")).to_have_count(0)


def test_twenty_tabs_moving_at_once_each_get_their_own_picture(room, visit):
    first = explore(visit, room.url)
    names = [list(LOGS)[tab % len(LOGS)] for tab in range(TABS)]
    pages = [first.context.new_page() for _ in names]
    for page, name in zip(pages, names, strict=True):
        page.goto(f"{room.url}?log={name}", wait_until="commit")
    for page in pages:
        wait_for_model(page)
    for turn in range(3):
        for tab, page in enumerate(pages):
            page.locator("#top_k").focus()
            for key in ["Home", *["ArrowRight"] * ((tab + turn) % 6)]:
                page.keyboard.press(key)
    for tab, (page, name) in enumerate(zip(pages, names, strict=True)):
        wait_for_model(page)
        assert tasks(page) == set(LOGS[name][: 1 + (tab + 2) % 6])
    assert "Traceback" not in room.output

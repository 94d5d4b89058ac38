"""What participants can see and reach, and who can read the results."""

import json
import re
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from pim.ui.widgets.navigation import PAGES
from tests.browser import free_port, run_pim
from tests.nginx import HOST, reverse_proxy
from tests.study.client import Client
from tests.study.facilitator import expect_metric, open_tab, send_passcode, try_passcode

TELLING = re.compile(r"(?<![a-z])(pim|imf)(?![a-z])|inductive|miner|pm4py", re.IGNORECASE)
SECRET = "Words of someone else"


@pytest.fixture
def other(study):
    """A participant with an answer that others must not get."""
    study.join("their token")
    number = study.participant("their token").number
    study.save(number, {"reason/0": SECRET})
    return number


def test_no_miner_is_named_in_anything_that_reaches_the_browser(study, url, arrive):
    assert all(TELLING.search(model.name) for log in study.logs for model in log.models)
    screen, received, sockets = arrive("about:blank"), {}, []
    page = screen.page

    def record(route):
        response = route.fetch()
        received[response.url] = received.get(response.url, "") + f"{response.url} {response.headers} {response.text()}"
        route.fulfill(response=response)

    page.route("**/*", record)
    page.on("websocket", lambda socket: sockets.append(socket.url))
    page.goto(url)
    screen.agree()
    shown = []
    while not screen.button("Finish").is_visible():
        if "ranking" in page.inner_text("h1"):
            screen.rank("ABC", "Clear")
        shown.append(f"{page.url} {page.title()} {page.content()}")
        screen.next()
    screen.finish()
    page.goto(f"{url}/invitation")
    page.unroute_all(behavior="wait")

    assert {f"{url}/api/pictures/{log}/{letter}" for log in (0, 1) for letter in "ABC"} <= received.keys()
    assert {urlsplit(address).netloc for address in received} == {urlsplit(url).netloc}
    assert sockets == []
    everything = [*received.values(), *shown, str(page.context.storage_state())]
    assert [found[0] for text in everything if (found := TELLING.search(text))] == []
    assert not any(log.name in text for log in study.logs for text in everything)


def test_a_deep_link_opens_the_study_and_nothing_else(url, other):
    client = Client(url).agree()
    first_page = client.request("")
    assert "<title>Study</title>" in first_page.text and SECRET not in first_page.text
    pages = [script.removeprefix("pages/").removesuffix(".py") for script in PAGES.values()]
    for path in (*pages, "results", "api/results", "study.sqlite", "browser/entry.py", f"?participant={other}"):
        assert client.request(path) == first_page


def test_a_participant_cannot_read_change_or_delete_anothers_answers(study, url, other):
    client = Client(url).agree()
    state = client.request(f"api/state?participant={other}").text
    assert json.loads(state)["participant"] != other and SECRET not in state
    for action in ("answers", "withdraw", "hand-over"):
        assert client.request(f"api/{action}", {"participant": other, "answers": {"reason/0": "Mine"}}).status == 403
    assert [person.reason(0) for person in study.participants()] == [SECRET, ""]


def test_nothing_is_shown_or_stored_before_consent(study, url):
    client = Client(url)
    assert client.request("api/pictures/0/A").status == client.request("api/phone-pictures/0/A").status == 403
    assert client.request("api/answers", {"participant": 1, "answers": {"finished": True}}).status == 403
    assert client.request("api/join", {"consent": "An older text"}).status == 403
    assert study.participants() == []


def test_malformed_requests_are_refused_and_store_nothing(study, url):
    client = Client(url).agree()
    before = study.participants()
    assert client.answer({"reason/0": "Fine", "mark/0/A/none": "good"}) == 400
    assert client.request("api/answers", b"{").status == 400
    assert client.request("api/withdraw", b"participant=1", "application/x-www-form-urlencoded").status == 415
    assert client.request("api/pictures/9/A").status == client.request("api/pictures/0/D").status == 404
    assert study.participants() == before


def test_the_pictures_for_phones_name_no_miner(url):
    client = Client(url).agree()
    replies = [client.request(f"api/phone-pictures/0/{name}") for name in ("A", "B", "C", 0)]
    assert all("<svg" in reply.text and not TELLING.search(reply.text) for reply in replies)


def test_the_next_user_of_a_device_starts_afresh(study, url, arrive):
    screen = arrive(url)
    screen.agree("Researcher")
    screen.saved()
    left_open = screen.page.context.new_page()
    left_open.goto(url)
    expect(left_open.locator(".variant").first).to_be_visible()
    expect(left_open.locator("#saving")).to_have_text("Saved")
    study.save(1, {"finished": True})
    screen.page.reload()
    screen.press("Let someone else take part on this device")
    screen.agree("Student")
    screen.saved()
    with left_open.expect_event("load"), left_open.expect_response(lambda response: response.status == 403):
        left_open.get_by_role("button", name="Next").click()
    assert [(person.background, person.finished) for person in study.participants()] == [
        ("Researcher", True),
        ("Student", False),
    ]


def test_behind_nginx_with_https_and_a_path(study, arrive, tmp_path):
    outer, inner = free_port(), free_port()
    url = f"https://{HOST}:{outer}/mining"
    with (
        reverse_proxy(tmp_path, outer, inner),
        run_pim("study", "serve", study.folder, "--public-url", url, port=inner),
    ):
        screen = arrive(f"{url}/", ignore_https_errors=True)
        screen.agree()
        screen.next()
        screen.mark("n1", "good")
        screen.saved()
        assert [cookie["secure"] for cookie in screen.page.context.cookies()] == [True]
        screen.page.goto(f"{url}/invitation")
        expect(screen.page.get_by_role("link")).to_have_text(f"{url}/")
        expect(screen.page.locator("main")).to_have_css("text-align", "center")
        assert screen.page.goto(f"http://{HOST}:{inner}/mining/").ok
        assert not screen.page.goto(f"http://other.localhost:{inner}/mining/").ok
    [person] = study.participants()
    assert person.marks(0, person.orders[0][0]) == {"n1": "good"}


def test_results_need_the_passcode_in_each_tab(study, passcode, app, visit, other):
    page = visit(f"{app.url}/study")
    try_passcode(page, study.folder, "wrong")
    expect(page.get_by_test_id("stAlert")).to_contain_text("not the passcode")
    expect(page.get_by_role("tab", name="Results")).to_have_count(0)
    send_passcode(page, passcode)
    expect_metric(page, "Participants", 1)
    open_tab(page, "Results")
    expect(page.get_by_text(SECRET)).to_be_visible()

    stranger = visit(page.url)
    expect(stranger.get_by_role("tab")).to_have_text(["New study", "Open a study"])
    page.get_by_role("button", name="Lock").click()
    expect(page.get_by_role("tab")).to_have_text(["New study", "Open a study"])
    assert SECRET not in page.content() + stranger.content()

"""Answers outlast a crowd, a reload, a closed tab and a killed server, but not a withdrawal."""

import random
import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from playwright.sync_api import expect

from pim.study.storage import Study, create_study
from tests.browser import free_port, run_pim
from tests.study.client import Client
from tests.study.screen import Screen

pytestmark = pytest.mark.browser


def marks_on_a(study):
    [person] = study.participants()
    return person.marks(0, person.orders[0][0])


def answer_by_requests(client):
    """Go through a study of one log, with a request for each answer. Return what was entered."""
    rng = random.Random(client.number)
    entered = {"background": rng.choice(["Professional", "Student"])}
    entered |= {f"mark/0/{x}/n{n}": rng.choice(["good", "bad"]) for x in "ABC" for n in rng.sample(range(1, 9), 2)}
    entered["ranking/0"] = dict(zip("ABC", rng.sample([1, 2, 3], 3), strict=True))
    entered |= {"reason/0": f"Reason {client.number}", "choice/0": [50, 2], "reply/1": f"Remark {client.number}"}
    assert {client.answer({key: value}) for key, value in (entered | {"finished": True}).items()} == {200}
    return entered


def test_thirty_at_once_lose_no_answer(study, visit, tmp_path):
    """Three of them use a browser."""
    create_study(tmp_path / "short", study.logs[:1], study.wording)
    study = Study(tmp_path / "short")
    script = Path(__file__).with_name("hurried.js").read_text()
    with run_pim("study", "serve", study.folder) as server, ThreadPoolExecutor(27) as pool:
        pages = [visit(server.url, viewport={"width": 900, "height": 600}, reduced_motion="reduce") for _ in range(3)]
        for seed, page in enumerate(pages, 1):
            page.evaluate(f"() => void (window.entered = ({script})({seed}))")
        for page in pages:
            expect(page.locator(".choices")).to_be_visible()
        clients = list(pool.map(lambda _: Client(server.url).agree(), range(27)))
        for page in pages:
            page.evaluate("window.go()")
        entered = dict(zip([client.number for client in clients], pool.map(answer_by_requests, clients), strict=True))
        for page in pages:
            page.get_by_role("heading", name="Thank you").wait_for()
            answers = page.evaluate("window.entered")
            entered[int(re.search(r"participant (\d+)", page.inner_text("main"))[1])] = answers
    people = study.participants()
    unscripted = ("step", "seen/", "move/", "finished")
    stored = {
        one.number: {key: value for key, value in one.answers.items() if not key.startswith(unscripted)}
        for one in people
    }
    assert len(stored) == 30 and stored == entered
    assert all(person.finished for person in people)
    assert set(Counter(tuple(person.orders[0]) for person in people).values()) == {5}


def test_a_killed_server_loses_no_answer(study, arrive):
    port = free_port()
    with run_pim("study", "serve", study.folder, port=port) as server:
        screen = arrive(server.url)
        screen.agree()
        screen.next()
        screen.mark("n1", "good")
        screen.mark("n2", "bad")
        screen.saved()
        server.process.kill()
    assert marks_on_a(study) == {"n1": "good", "n2": "bad"}

    screen.mark("n3", "good")
    expect(screen.page.locator("#saving")).to_contain_text("No connection")
    with run_pim("study", "serve", study.folder, port=port):
        screen.saved()
    assert marks_on_a(study) == {"n1": "good", "n2": "bad", "n3": "good"}

    screen.mark("n1", "erase")
    later = screen.page.context.new_page()
    screen.page.close()
    with run_pim("study", "serve", study.folder, port=port):
        later.goto(server.url)
        screen = Screen(later)
        screen.at("Process 1: model A")
        screen.saved()
    assert screen.marks() == marks_on_a(study) == {"n2": "bad", "n3": "good"}


def test_an_answer_that_cannot_be_written_is_not_confirmed_but_kept(study, url, arrive):
    screen = arrive(url)
    screen.agree()
    screen.next()
    screen.saved()
    unplugged = study.folder.rename(study.folder.with_name("unplugged"))
    screen.mark("n1", "good")
    expect(screen.page.locator("#saving")).to_contain_text("retrying")
    refusal = screen.page.request.get(f"{url}/api/state")
    assert refusal.status == 503 and str(study.folder) not in refusal.text()
    unplugged.rename(study.folder)
    screen.saved()
    assert marks_on_a(study) == {"n1": "good"}


def test_a_reload_resumes_in_mid_sentence(url, arrive):
    screen = arrive(url)
    screen.agree()
    for _ in range(4):
        screen.next()
    screen.rank("BCA", "Half a sen")
    screen.page.reload()
    screen.at("Process 1: your ranking")
    screen.page.goto(f"{url}/api/results?participant=2")  # any other link resumes too
    screen.at("Process 1: your ranking")
    expect(screen.page.get_by_role("textbox")).to_have_value("Half a sen")
    expect(screen.page.get_by_role("button", pressed=True)).to_have_text(["3rd", "1st", "2nd"])


def test_withdrawing_deletes_ones_own_answers_from_the_disk(study, url, arrive):
    screens = arrive(url), arrive(url)
    for screen, reason in zip(screens, ("Words to forget", "Words to keep"), strict=True):
        screen.agree()
        for _ in range(4):
            screen.next()
        screen.rank("ABC", reason)
        screen.saved()
    leaving = screens[0]
    leaving.press("Withdraw")
    leaving.press("Stay")
    assert len(study.participants()) == 2
    leaving.press("Withdraw")
    leaving.press("Delete my answers")
    expect(leaving.page.get_by_role("heading", name="You have withdrawn")).to_be_visible()
    assert [person.reason(0) for person in study.participants()] == ["Words to keep"]
    on_disk = b"".join(file.read_bytes() for file in study.folder.iterdir())
    assert b"Words to keep" in on_disk and b"Words to forget" not in on_disk
    assert leaving.page.evaluate("localStorage.length") == 0
    leaving.page.reload()
    expect(leaving.button("Start")).to_be_disabled()
    expect(leaving.page.get_by_role("textbox")).to_have_count(0)

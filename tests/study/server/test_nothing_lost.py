"""Answers outlast a crowd, a reload, a closed tab and a killed server, but not a withdrawal."""

import re
from collections import Counter
from pathlib import Path

import pytest
from playwright.sync_api import expect

from pim.study.storage import Study, create_study
from tests.browser import PATIENCE, free_port, run_pim
from tests.study.screen import Screen

pytestmark = pytest.mark.browser


def marks_on_a(study):
    [person] = study.participants()
    return person.marks(0, person.orders[0][0])


def test_thirty_at_once_lose_no_answer(study, visit, tmp_path):
    create_study(tmp_path / "short", study.logs[:1], study.wording)
    study = Study(tmp_path / "short")
    script = Path(__file__).with_name("hurried.js").read_text()
    with run_pim("study", "serve", study.folder) as server:
        pages = [visit(server.url, viewport={"width": 900, "height": 600}, reduced_motion="reduce") for _ in range(30)]
        for seed, page in enumerate(pages, 1):
            page.evaluate(f"() => void (window.entered = ({script})({seed}))")
        for page in pages:
            expect(page.locator(".choices")).to_be_visible()
        for page in pages:
            page.evaluate("window.go()")
        entered = {}
        for page in pages:
            page.get_by_role("heading", name="Thank you").wait_for(timeout=5 * PATIENCE * 1000)  # 30 share the machine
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


def test_a_double_click_does_not_settle_the_slider_task(study, url, arrive):
    screen = arrive(url)
    screen.agree()
    screen.saved()
    study.save(1, {"step": "ranking/1"})
    screen.page.reload()
    screen.rank("ABC", "Clear")
    screen.button("Next").hover()
    for clicks in (1, 2):
        screen.page.mouse.down(click_count=clicks)
        screen.page.mouse.up(click_count=clicks)
        screen.at("Process 1: your own model")
    screen.saved()
    assert study.participants()[0].choice(0) is None


def test_a_reload_resumes_in_mid_sentence(url, arrive):
    screen = arrive(url)
    screen.agree()
    for _ in range(4):
        screen.next()
    screen.rank("BCA", "Half a sen")
    screen.page.reload()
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

"""A double click, a second tab and the browser's Back record nothing that the participant did not do."""

import pytest
from playwright.sync_api import expect

from tests.study.client import Client
from tests.study.screen import PHONE, Screen

RANKED = {"step": "ranking/1", "ranking/1": {"A": 1, "B": 2, "C": 3}, "reason/1": "Clear"}
SLIDING = {"step": "sliders/0", "move/0/0": [50, 2, 0]}


def seen(study):
    return [key for key in study.participants()[0].answers if key.startswith("seen/")]


def resumed(screen, study, answers):
    screen.agree()
    screen.saved()
    study.save(1, answers)
    screen.page.reload()
    screen.ready()
    return screen


def test_a_double_click_goes_one_step_and_does_not_settle_the_slider_task(study, url, arrive):
    screen = arrive(url)
    screen.agree()

    def double_click(button, title):
        screen.button(button).hover()
        for clicks in (1, 2):
            screen.page.mouse.down(click_count=clicks)
            screen.page.mouse.up(click_count=clicks)
            screen.at(title)
        screen.saved()

    double_click("Next", "Process 1: model A")
    assert seen(study) == ["seen/0/A"]
    double_click("Back", "Process 1: how its cases ran")
    study.save(1, RANKED)
    screen.page.reload()
    double_click("Next", "Process 1: your own model")
    assert study.participants()[0].choice(0) is None


def test_a_double_tap_goes_one_step(study, url, arrive):
    screen = arrive(url, **PHONE)
    screen.agree()
    screen.button("Next").tap(trial=True)
    screen.page.clock.install(time=0)
    screen.page.clock.pause_at(60)  # so that the taps are a double one however busy the machine is
    box = screen.button("Next").bounding_box()
    for _ in range(2):
        screen.page.touchscreen.tap(box["x"] + 10, box["y"] + 10)
        expect(screen.page.locator(".stage")).to_be_visible()
    screen.page.clock.resume()
    screen.saved()
    assert seen(study) == ["seen/0/A"]


def test_a_model_that_is_left_before_it_appears_is_not_seen(study, url, arrive):
    screen, held = arrive(url), []
    screen.agree()
    screen.page.route("**/pictures/0/A", lambda route: held.append(route))
    with screen.page.expect_request("**/pictures/0/A"):
        screen.press("Next")
    screen.page.go_back()
    screen.at("Process 1: how its cases ran")
    with screen.page.expect_event("requestfinished", lambda request: request.url.endswith("/0/A")):
        held[0].continue_()
    screen.ready()
    screen.saved()
    assert seen(study) == []


@pytest.mark.parametrize("later", [SLIDING, {"finished": True}], ids=["at the sliders", "finished"])
def test_marks_and_rankings_are_final_but_a_request_may_come_twice(study, url, later):
    client = Client(url).agree()
    assert client.answer(RANKED | later) == client.answer(RANKED | later) == 200
    before = study.participants()[0].answers
    for late in ({"ranking/1": {"C": 1}}, {"reason/1": ""}, {"mark/0/A/n1": "bad"}, {"step": "marking/1/C"}):
        assert client.answer(late) == 409
    assert study.participants()[0].answers == before
    assert client.answer({"choice/0": [50, 2], "step": "questions"}) == (409 if "finished" in later else 200)


def test_a_tab_that_was_left_on_a_ranking_changes_nothing_and_catches_up(study, url, arrive):
    first = resumed(arrive(url), study, RANKED)
    first.saved()
    second = Screen(first.page.context.new_page())
    second.page.goto(url)
    second.hit(second.place("B", "1st"))
    second.saved()
    first.page.evaluate("dispatchEvent(new Event('focus'))")  # without a screen, every tab has the focus
    expect(first.place("B", "1st")).to_have_attribute("aria-pressed", "true")
    first.saved()

    second.next()
    second.next()
    second.finish()
    first.hit(first.place("C", "1st"))
    expect(first.page.get_by_role("heading", name="Thank you")).to_be_visible()
    assert study.participants()[0].answers["ranking/1"] == {"A": 2, "B": 1, "C": 3}


def test_the_browsers_back_goes_one_step_back_but_not_out_of_the_slider_task(study, url, arrive):
    screen = resumed(arrive(url, **PHONE), study, RANKED)
    page = screen.page

    def travel(steps, title):
        """Go through the history, and wait until the page has settled on this step."""
        page.evaluate("steps => new Promise(done => ((onpopstate = () => done()), history.go(steps)))", steps)
        screen.at(title)
        page.wait_for_function("history.state.step === document.querySelector('progress').value")
        screen.at(title)

    travel(-1, "Process 2: model C")
    travel(1, "Process 2: model C")
    screen.next()
    screen.next()
    travel(-1, "Process 1: your own model")
    travel(-3, "Process 1: your own model")
    screen.next()
    screen.finish()
    page.wait_for_function("history.state === null")
    page.go_back()
    assert page.url == "about:blank"

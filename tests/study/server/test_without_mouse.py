"""A whole study by keyboard alone, and one by touch alone."""

import pytest
from playwright.sync_api import expect

from pim.study.storage import Study, create_study
from tests.study.screen import PHONE

pytestmark = pytest.mark.browser

MOST_TABS = 40


@pytest.fixture
def study(study, tmp_path):
    """Of one log."""
    create_study(tmp_path / "short", study.logs[:1], study.wording)
    return Study(tmp_path / "short")


def tab_to(page, target):
    expect(target).to_be_enabled()
    for _ in range(MOST_TABS):
        if target.evaluate("element => element.matches(':focus')"):
            return
        page.keyboard.press("Tab")
    pytest.fail(f"Tab does not reach {target}")


def test_by_keyboard(study, url, arrive):
    screen = arrive(url, viewport={"width": 900, "height": 600})  # too small for a whole model
    page, keys = screen.page, screen.page.keyboard

    def press(target, *presses):
        tab_to(page, target)
        for key in presses:
            keys.press(key)

    def go_on():
        press(page.locator("#next"), "Enter")
        screen.ready()

    press(page.get_by_role("checkbox"), "Space")
    press(screen.button("Start"), "Enter")
    press(page.get_by_role("radio").first, "ArrowDown")
    go_on()
    for _ in "ABC":
        go_on()
        press(page.locator(".viewer"), "ArrowRight", "Space", "ArrowRight", "b", "ArrowRight", "g", "Control+z")
        for _ in range(3):  # backwards past the start, to the end
            keys.press("ArrowLeft")
        end = page.locator('.stage [data-kind="end"]')
        expect(end).to_be_focused()
        expect(end).to_be_in_viewport(ratio=0.99)
        keys.press("b")
        assert screen.marks() == {"n1": "good", "f1": "bad", end.get_attribute("id"): "bad"}
    go_on()
    press(screen.button("Model C"), "Enter")
    expect(screen.button("Model C")).to_have_attribute("aria-current", "true")
    press(screen.place("C", "1st"), "Space")
    press(screen.place("A", "3rd"), "Enter")
    press(page.get_by_role("textbox"))
    keys.type("Bigger, but good")
    go_on()
    press(page.get_by_role("slider", name="Behaviour kept"), "End", "ArrowLeft")
    press(page.get_by_role("slider", name="Activities"), "Home", "ArrowRight")
    go_on()
    press(page.get_by_label("Yes"), "Space")
    press(page.locator("#next"), "Enter")
    expect(page.get_by_role("heading", name="Thank you")).to_be_visible()

    [person] = study.participants()
    assert (person.finished, person.background, person.reason(0)) == (True, "Researcher", "Bigger, but good")
    assert person.answers["ranking/0"] == {"C": 1, "B": 2, "A": 3}
    assert person.choice(0) == [99.5, 3]
    assert [sorted(person.marks(0, model).values()) for model in range(3)] == [["bad", "bad", "good"]] * 3


@pytest.mark.parametrize(("height", "tasks"), [(844, 7), (664, 4)], ids=["whole screen", "with the browser's bars"])
def test_a_phone_shows_several_tasks_the_cases_and_the_reason_without_scrolling(url, arrive, height, tasks):
    screen = arrive(url, **PHONE | {"viewport": {"width": 390, "height": height}})
    page = screen.page

    def is_whole(target, frame):
        inner, outer = target.bounding_box(), page.locator(frame).first.bounding_box()
        sides = (("x", "width"), ("y", "height"))
        return all(0 <= inner[at] - outer[at] <= outer[size] - inner[size] + 1 for at, size in sides)

    screen.agree()
    for _ in "ABC":
        screen.next()
        assert screen.part("n1").evaluate("node => 13 * node.getScreenCTM().a") == pytest.approx(10, abs=0.05)
        assert sum(is_whole(task, ".canvas") for task in page.locator(".canvas .task").all()) >= tasks
    screen.press("Cases")
    assert is_whole(page.locator(".chevrons"), "main") and is_whole(page.locator(".stage"), "main")
    screen.next()
    assert is_whole(page.get_by_role("textbox"), "main") and is_whole(page.locator(".stage"), "main")


def test_by_touch(study, url, arrive):
    screen = arrive(url, **PHONE)
    page = screen.page
    page.evaluate("used = new Set(); addEventListener('pointerdown', (event) => used.add(event.pointerType), true)")
    screen.agree()
    for _ in "ABC":
        screen.next()
        screen.mark("n1", "good")
        end = page.locator('.stage [data-kind="end"]')
        expect(end).not_to_be_in_viewport()
        screen.press("Fit")
        expect(end).to_be_in_viewport()
        screen.mark(end.get_attribute("id"), "bad")
    screen.next()
    screen.rank("BA", "Clear")
    screen.next()
    screen.slide("Activities", 2)
    screen.next()
    screen.finish()

    assert page.evaluate("[...window.used]") == ["touch"]
    [person] = study.participants()
    assert person.finished and person.answers["ranking/0"] == {"B": 1, "A": 2, "C": 3} and person.choice(0)[1] == 4
    assert [sorted(person.marks(0, model).values()) for model in range(3)] == [["bad", "good"]] * 3

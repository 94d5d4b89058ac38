"""Marking and ranking, by mouse and by touch."""

import pytest
from playwright.sync_api import expect

from tests.study.screen import TABLET

pytestmark = pytest.mark.browser


@pytest.fixture(params=[{}, TABLET], ids=["mouse", "touch"])
def screen(request, arrive, url):
    screen = arrive(url, **request.param)
    screen.agree()
    screen.next()
    return screen


def expect_marks(screen, study, marks):
    for element, pen in marks.items():
        expect(screen.part(element)).to_have_attribute("data-pen", pen)
    expect(screen.marked).to_have_count(len(marks))
    screen.saved()
    [person] = study.participants()
    assert person.marks(0, person.orders[0][0]) == marks


def test_the_other_pen_replaces_a_mark_and_the_same_pen_or_the_eraser_clears_it(screen, study):
    node, flow = screen.clear_parts("node")[1], screen.clear_parts("flow")[0]
    screen.mark(node, "good")
    screen.mark(flow, "good")
    screen.mark(node, "bad")
    expect_marks(screen, study, {node: "bad", flow: "good"})
    expect(screen.page.locator("#hint")).to_contain_text("1 good, 1 bad")
    screen.mark(node, "bad")
    expect_marks(screen, study, {flow: "good"})
    screen.mark(flow, "erase")
    expect_marks(screen, study, {})


def test_a_stroke_marks_all_it_passes_and_is_undone_as_one(screen, study):
    expect(screen.button("Undo")).to_be_disabled()
    screen.mark("n2", "bad")
    screen.take("Good")
    screen.swipe((screen.centre("n1"), screen.centre("n2")))
    expect_marks(screen, study, {"n1": "good", "f1": "good", "n2": "good"})
    screen.press("Undo")
    expect_marks(screen, study, {"n2": "bad"})
    screen.page.keyboard.press("Control+z")
    expect_marks(screen, study, {})


def test_undo_outlasts_a_look_at_another_step(screen, study):
    screen.mark("n2", "bad")
    screen.next()
    expect(screen.button("Undo")).to_be_disabled()
    screen.press("Back")
    screen.at("Process 1: model A")
    screen.press("Undo")
    expect_marks(screen, study, {})


def test_moving_the_picture_marks_nothing(screen, study):
    start, end = screen.centre("n1"), screen.centre("n2")
    screen.take("Move")
    screen.swipe((start, end))
    assert screen.centre("n1") == pytest.approx(end, abs=1)
    expect_marks(screen, study, {})


@pytest.mark.parametrize("screen", [TABLET], indirect=True)
def test_two_fingers_zoom_and_mark_nothing(screen, study):
    def distance():
        return screen.centre("n2")["x"] - screen.centre("n1")["x"]

    before, first = distance(), screen.centre("n2")
    second = first | {"x": first["x"] + 100}
    screen.swipe((first, first), (second, first | {"x": first["x"] + 200}))
    assert distance() == pytest.approx(2 * before, rel=0.05)
    expect_marks(screen, study, {})


@pytest.mark.parametrize("screen", [{}], indirect=True)
def test_a_ranking_has_no_ties_and_needs_a_reason(screen, study):
    for _ in "ABC":
        screen.next()
    screen.rank("C", "Clear")
    expect(screen.button("Next")).to_be_disabled()
    screen.rank("CA", " ")
    expect(screen.page.locator("#hint")).to_contain_text("Say why")
    screen.rank("B", "Clear")
    expect(screen.button("Next")).to_be_enabled()
    screen.saved()
    assert study.participants()[0].answers["ranking/0"] == {"B": 1, "A": 2, "C": 3}


def test_all_models_open_at_one_scale_on_most_of_the_screen_and_again_when_they_are_ranked(screen):
    stage, pictures = screen.page.locator(".stage"), []

    def check_view():
        assert screen.part("n1").evaluate("node => 13 * node.getScreenCTM().a") == pytest.approx(12, abs=0.05)
        expect(screen.part("n1")).to_be_in_viewport(ratio=0.99)
        box, window = stage.bounding_box(), screen.page.viewport_size
        assert box["width"] * box["height"] > window["width"] * window["height"] / 2

    for _ in "ABC":
        check_view()
        for button in screen.page.locator(".toolbar button, footer button").all():
            expect(button).to_be_in_viewport(ratio=0.99)
        expect(stage.locator(".minimap")).to_be_visible(visible=screen.touch)  # the tablet is too narrow
        screen.press("Fit")
        for node in stage.locator(".canvas .node").all():
            expect(node).to_be_in_viewport(ratio=0.99)
        pictures.append(screen.places())
        screen.next()
    for letter, places in zip("ABC", pictures, strict=True):
        screen.press(f"Model {letter}")
        check_view()
        assert screen.places() == places

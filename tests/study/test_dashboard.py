"""Opening a study on the Study page, serving it and editing its texts, without a browser."""

import pytest
from streamlit.testing.v1 import AppTest

from pim.base.errors import InputError
from pim.study.passcode import MOST_GUESSES
from pim.study.storage import DEFAULT_PORT, Study
from pim.ui.pages.study import room
from tests.browser import PATIENCE, free_port
from tests.study.client import Client


def study_page():
    from pim.ui.pages.study import access, dashboard

    if study := access.unlocked_study():
        dashboard.show(study)
    else:
        access.ask_for_passcode()


def labelled(widgets, label):
    return next(widget for widget in widgets if widget.label == label)


def press(page, label, tab="Progress"):
    page.session_state["study_tab"] = tab
    labelled(page.button, label).click().run()
    assert not page.exception


def open_tab(page, tab):
    page.session_state["study_tab"] = tab
    page.run()


@pytest.fixture
def unlock(study, monkeypatch):
    """`unlock(guess)` tries a passcode in a new tab."""
    monkeypatch.chdir(study.folder.parent)

    def unlock(guess):
        page = AppTest.from_function(study_page, default_timeout=PATIENCE).run()
        labelled(page.text_input, "Passcode").input(guess)
        press(page, "Open")
        return page

    yield unlock
    if server := room.SERVERS.pop(study.folder, None):
        server.stop()


def test_too_many_guesses_shut_out_a_new_tab_too(study, passcode, unlock):
    for _ in range(MOST_GUESSES):
        with pytest.raises(InputError, match="not the passcode"):
            study.unlock("wrong")
    assert "too many wrong passcodes" in unlock(passcode).error[0].value


def test_texts_are_fixed_while_someone_has_agreed_to_them(study, passcode, unlock):
    study.join("a trial run")
    page = unlock(passcode)
    open_tab(page, "Texts")
    assert labelled(page.button, "Save texts").disabled

    open_tab(page, "Progress")
    labelled(page.number_input, "Participant number").set_value(1)
    press(page, "Delete their answers")
    open_tab(page, "Progress")
    assert labelled(page.metric, "Participants").value == "0"

    open_tab(page, "Texts")
    assert not labelled(page.button, "Save texts").disabled
    labelled(page.text_area, "Consent text").input("You may leave.")
    labelled(page.text_input, "Title").input("Second try")
    press(page, "Save texts", "Texts")
    assert page.header[0].value == "Second try" and study.wording.consent == "You may leave."


def test_the_port_outlasts_a_stop_and_a_new_tab(study, passcode, unlock):
    page, port = unlock(passcode), free_port()
    assert labelled(page.number_input, "Port").value == DEFAULT_PORT
    labelled(page.number_input, "Port").set_value(port)
    press(page, "Start serving")
    waiting = Client(f"http://127.0.0.1:{port}").agree()
    press(page, "Stop serving")
    assert labelled(page.number_input, "Port").value == port
    press(unlock(passcode), "Start serving")
    assert waiting.answer({"background": "Student"}) == 200
    assert Study(study.folder).last_address == (None, port)


def test_the_audience_of_last_time_is_offered_again(study, passcode, unlock):
    study.remember_address("0.0.0.0", 8711)
    assert labelled(unlock(passcode).selectbox, "Who can take part").value == "Everyone on this network"

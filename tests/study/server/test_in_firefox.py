import pytest

from tests.firefox import firefox_tab

pytestmark = pytest.mark.browser


def test_a_participant_finishes(study, url):
    with firefox_tab() as tab:

        def go_on(title):
            tab.click("all('#next')[0]")
            tab.wait_for(f"named('h1', '{title}') && all('main > section').length")

        tab.goto(url)
        tab.click("all('.consent input')[0]")
        tab.click("named('button', 'Start')")
        tab.click("named('label', 'Student')")
        for log in (1, 2):
            go_on(f"Process {log}: how its cases ran")
            for letter in "ABC":
                go_on(f"Process {log}: model {letter}")
                tab.wait_for("Math.abs(13 * all('#n1')[0].getScreenCTM().a - 12) < 0.05")
                tab.click("all('#n1 .shape')[0]")
                tab.press("ArrowRight", "b")
            go_on(f"Process {log}: your ranking")
            tab.click("all('button[name=C][value=\"1\"]')[0]")
            tab.click("all('button[name=A][value=\"2\"]')[0]")
            tab.click("all('textarea')[0]")
            tab.press(*"Big but good")
        go_on("Process 1: your own model")
        tab.click("all('[type=range]')[0]")
        tab.press("End")
        tab.click("all('#next')[0]")
        tab.click("named('label', 'Yes')")
        tab.click("named('button', 'Finish')")
        tab.wait_for("named('h2', 'Thank you')?.isConnected")

    [person] = study.participants()
    assert person.finished and person.choice(0)[0] == 100
    for log in (0, 1):
        assert (person.answers[f"ranking/{log}"], person.reason(log)) == ({"C": 1, "A": 2, "B": 3}, "Big but good")
        assert [person.marks(log, model) for model in range(3)] == [{"n1": "good", "f1": "bad"}] * 3

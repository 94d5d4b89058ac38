"""A study as version 1 stored it. Every later release must open it, so the file is never made anew.

It shows the simulated help desk log. Three scripted participants have finished, and a fourth is halfway.
"""

import io
import zipfile
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from pim.study.archive import archive
from pim.study.results import summary
from pim.study.server.content import picture
from pim.study.storage import Study
from tests.study.stored import stored_study


@pytest.fixture
def study(tmp_path):
    return stored_study(1, tmp_path)


def test_its_passcode_and_results_still_hold(study):
    study.unlock("tjsn-2x9h-9xfz")
    found = summary(study, study.participants())
    [log] = found["logs"]
    assert found.keys() == {"title", "participants", "finished", "backgrounds", "logs"}
    assert (found["participants"], found["finished"], log["rankings"], log["favourites"]) == (4, 3, 3, ["IMf"])
    assert log["models"] == [
        {"name": "PIM", "ranked_first": 1, "mean_rank": 2, "seen_by": 3, "good_marks": 3, "bad_marks": 3},
        {"name": "IMf", "ranked_first": 2, "mean_rank": 5 / 3, "seen_by": 3, "good_marks": 3, "bad_marks": 3},
        {"name": "Split Miner", "ranked_first": 0, "mean_rank": 7 / 3, "seen_by": 4, "good_marks": 3, "bad_marks": 4},
    ]
    assert log["friedman"] == pytest.approx(
        {"statistic": 2 / 3, "degrees_of_freedom": 2, "p_value": 17 / 18, "exact": True, "kendall_w": 1 / 9}
    )
    assert log["pairs"][0] == {"first": "PIM", "second": "IMf", "first_wins": 1, "second_wins": 2, "p_value": 1}
    assert log["by_background"]["Student"]["favourites"] == ["PIM", "IMf"]
    assert log["slider_choices"][0] == {"percentile": 99.5, "top_k": 4, "participants": 1}


def test_its_heat_maps_are_still_drawn(study):
    files = zipfile.ZipFile(io.BytesIO(archive(study, study.participants())))
    assert "png-warnings.txt" not in files.namelist()
    parts = ElementTree.fromstring(files.read("process-1/3-split-miner-bad.svg")).iterfind("{*}g[@id]")
    counts = {part.get("id"): text.text for part in parts for text in part.iterfind("{*}text[@class='count']")}
    assert counts == {"n2": "2", "n8": "1", "n12": "1"}


def test_a_phone_gets_its_only_pictures_and_its_port_is_remembered(study):
    person = study.participant("halfway")
    for name in ("A", "0", "variants"):
        assert picture(study, person, True, 0, name) == picture(study, person, False, 0, name)
    before = study.participants()
    assert study.last_address == (None, 8700)
    study.remember_address(None, 8713)
    assert (Study(study.folder).last_address, study.participants()) == ((None, 8713), before)


@pytest.mark.browser
def test_the_one_who_is_halfway_can_finish(study, url, arrive):
    screen = arrive("about:blank")
    screen.page.context.add_cookies([{"name": f"study-{study.id}", "value": "halfway", "url": url}])
    screen.page.goto(url)
    screen.at("Process 1: model A")
    assert screen.marks() == {"n2": "bad"}
    screen.mark("n1", "good")
    for _ in "ABC":
        screen.next()
    screen.rank("ABC", "Clear")
    screen.next()
    screen.slide("Behaviour kept", 8)
    screen.slide("Activities", 2)
    expect(screen.page.locator(".stage .task")).to_have_count(4)
    screen.next()
    screen.finish()
    last = study.participants()[-1]
    assert (last.marks(0, 2), last.ranks(0), last.choice(0)) == ({"n1": "good", "n2": "bad"}, [3, 2, 1], [99.5, 4])

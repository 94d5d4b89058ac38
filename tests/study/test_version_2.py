"""A study as version 2 stored it. Every later release must open it, so the file is never made anew.

It shows the simulated help desk log, and one scripted participant has ranked its two models.
"""

import pytest

from pim.study.results import summary
from pim.study.server.content import picture
from tests.study.stored import stored_study


@pytest.fixture
def study(tmp_path):
    return stored_study(2, tmp_path)


def test_its_passcode_address_results_and_pictures_for_phones_still_hold(study):
    study.unlock("w4m4-gaqx-nt9p")
    assert study.last_address == (None, 8712)
    [log] = summary(study, study.participants())["logs"]
    assert (log["name"], log["favourites"]) == ("Help desk (simulated) (cut to the top 6 of 11 activities)", ["PIM"])
    person, sliders = study.participant("halfway"), study.logs[0].sliders
    assert picture(study, person, True, 0, "A") == study.logs[0].models[person.orders[0][0]].phone_picture
    assert len(sliders.phone_pictures) == len(sliders.pictures) > 1

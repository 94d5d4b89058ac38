"""A study as version 2 stored it. Every later release must open it, so the file is never made anew.

It shows the simulated help desk log, and one scripted participant has ranked its two models.
"""

import gzip
from pathlib import Path

import pytest

from pim.study.results import summary
from pim.study.server.content import picture
from pim.study.storage import FILE_NAME, Study


@pytest.fixture
def study(tmp_path):
    stored = Path(__file__).with_name("study-version-2.sqlite.gz")
    (tmp_path / FILE_NAME).write_bytes(gzip.decompress(stored.read_bytes()))
    return Study(tmp_path)


def test_its_passcode_address_results_and_pictures_for_phones_still_hold(study):
    study.unlock("w4m4-gaqx-nt9p")
    assert study.last_address == (None, 8712)
    [log] = summary(study, study.participants())["logs"]
    assert (log["name"], log["favourites"]) == ("Help desk (simulated) (cut to the top 6 of 11 activities)", ["PIM"])
    person, sliders = study.participant("halfway"), study.logs[0].sliders
    assert picture(study, person, True, 0, "A") == study.logs[0].models[person.orders[0][0]].phone_picture
    assert len(sliders.phone_pictures) == len(sliders.pictures) > 1

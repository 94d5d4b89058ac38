import shutil
from dataclasses import replace
from unittest import mock

import pytest

from pim.log.samples import SAMPLES
from pim.study.freezing import Plan, freeze
from pim.study.server.server import StudyServer
from pim.study.storage import Study, create_study
from pim.study.texts import Question, Wording
from tests.browser import free_port
from tests.examples import log_of
from tests.study.screen import Screen

QUESTIONS = Question("Do you know BPMN?", ("Yes", "No")), Question("Anything else?")


def sample_log(key):
    traces = SAMPLES[key].frame().groupby("Case ID")["Activity"].agg(tuple)
    return replace(log_of(list(traces)), name=SAMPLES[key].title)


@pytest.fixture(scope="session")
def original(tmp_path_factory):
    """The folder and passcode of a study of the two simulated samples. The first has the slider task."""
    logs = [sample_log("help-desk"), sample_log("purchase-to-pay")]
    folder = tmp_path_factory.mktemp("original")
    frozen = freeze([Plan(logs[0]), Plan(logs[1], sliders=False)])
    with mock.patch("secrets.token_hex", return_value="5eed"):  # the study's id seeds the order of its models
        return folder, create_study(folder, frozen, Wording(questions=QUESTIONS))


@pytest.fixture
def study(original, tmp_path):
    """A copy that nobody has joined."""
    return Study(shutil.copytree(original[0], tmp_path / "study"))


@pytest.fixture
def passcode(original):
    return original[1]


@pytest.fixture
def url(study):
    """Where participants find `study`."""
    server = StudyServer(study, None, free_port())
    server.start()
    yield server.own_url
    server.stop()


@pytest.fixture
def arrive(visit):
    """`arrive(url)` is the screen of a new participant."""
    return lambda url, **device: Screen(visit(url, reduced_motion="reduce", **device))

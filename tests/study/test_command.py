import json
import re
import socket
import zipfile

import pytest
from click.testing import CliRunner

from pim.base.errors import InputError
from pim.cli import main
from pim.conformance.result import align
from pim.discovery.miner import discover
from pim.log.samples import SAMPLES
from pim.study.freezing import Given, Pim
from pim.study.passcode import MOST_GUESSES
from pim.study.server.server import StudyServer
from pim.study.storage import Study
from tests.browser import free_port
from tests.examples import log_of
from tests.ui.screen import csv_of


def pim_study(*arguments, status=0):
    result = CliRunner().invoke(main, ["study", *map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


@pytest.fixture
def log(tmp_path):
    SAMPLES["purchase-to-pay"].frame().head(400).to_csv(tmp_path / "orders.csv", index=False)
    return tmp_path / "orders.csv"


@pytest.mark.slow
def test_a_new_study_has_the_three_miners_and_needs_its_logs_no_more(log, tmp_path):
    folder, second = tmp_path / "new", tmp_path / "second.csv"
    second.write_text("case,activity,timestamp\n1,a,2024-01-01\n1,b\U0010fffd,2024-01-02\n", "utf-8")  # no font has it
    printed = pim_study("new", folder, log, second, "--no-sliders").stdout
    log.unlink()
    study = Study(folder)
    study.unlock(re.search(r"Passcode: (\S+)", printed)[1])
    assert [frozen.sliders for frozen in study.logs] == [None, None]
    found = json.loads(pim_study("results", folder, "--json", "-o", tmp_path / "all.zip").stdout)
    assert found["participants"] == 0
    assert {one["name"]: [model["name"] for model in one["models"]] for one in found["logs"]} == {
        "orders.csv": ["PIM", "IMf", "Split Miner"],
        "second.csv": ["PIM", "IMf", "Split Miner"],
    }
    assert {"rankings.csv", "png-warnings.txt", "process-2/3-split-miner-bad.png"} <= set(
        zipfile.ZipFile(tmp_path / "all.zip").namelist()
    )


def test_a_study_keeps_the_published_miner_unless_saved_settings_ask_for_refinement(tmp_path, monkeypatch):
    log = log_of({"ac": 50, "bab": 50})
    plain = discover(log.variants).tree
    assert align(log.variants, plain).false_statements
    traces = {log.variants.trace(variant): cases for variant, cases in enumerate(log.variants.counts.tolist())}
    (tmp_path / "log.csv").write_bytes(csv_of(traces))
    monkeypatch.setattr("pim.study.freezing.DEFAULT_RECIPES", (Pim(), Given("published", plain)))
    pim_study("new", tmp_path / "plain", tmp_path / "log.csv", "--no-sliders")
    mined, published = Study(tmp_path / "plain").logs[0].models
    assert (mined.name, mined.picture) == ("PIM", published.picture)

    saved = tmp_path / "refine.json"
    saved.write_text(json.dumps({"format": "pim-settings", "version": 2, "sliders": {"refine": True}}))
    pim_study("new", tmp_path / "refined", tmp_path / "log.csv", "--no-sliders", "--settings", saved)
    mined, published = Study(tmp_path / "refined").logs[0].models
    assert mined.name == "PIM (99.5%, refined)" and mined.picture != published.picture


def test_serving_again_takes_the_last_port_but_stays_on_this_computer(study, monkeypatch):
    monkeypatch.setattr(StudyServer, "run", lambda server: server._socket.close())
    port = free_port()
    study.remember_address("0.0.0.0", port)
    printed = pim_study("serve", study.folder, "--no-browser").stdout
    assert f"Running at http://127.0.0.1:{port} " in printed and "add --host 0.0.0.0" in printed


def test_bad_input_gets_one_message_and_makes_nothing(study, log, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for arguments, words in (
            (["new", study.folder, log], "already holds a study"),
            (["new", log, log], "is a file"),
            (["new", tmp_path / "new", log, tmp_path / "absent.csv"], "absent.csv"),
            (["serve", tmp_path / "new"], "holds no study"),
            (["serve", study.folder, "--port", taken.getsockname()[1]], "in use"),
            (["results", study.folder, "-o", tmp_path / "all.csv"], ".zip"),
        ):
            assert words in pim_study(*arguments, status=2).stderr.splitlines()[-1]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["orders.csv", "study"]


def test_a_new_passcode_replaces_the_old_one_and_ends_a_lockout(study, passcode):
    for _ in range(MOST_GUESSES):
        with pytest.raises(InputError, match="pim study passcode"):
            study.unlock("wrong")
    study.unlock(re.search(r"Passcode: (\S+)", pim_study("passcode", study.folder).stdout)[1])
    with pytest.raises(InputError, match="not the passcode"):
        study.unlock(passcode)

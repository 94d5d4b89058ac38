import json
import re
import socket
import zipfile

import pytest
from click.testing import CliRunner

from pim.base.errors import InputError
from pim.cli import main
from pim.log.samples import SAMPLES
from pim.study.passcode import MOST_GUESSES
from pim.study.storage import Study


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

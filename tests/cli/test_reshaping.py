import json
import shlex

import pytest
from click.testing import CliRunner

from pim.cli import main
from tests.ui.screen import csv_of


@pytest.fixture
def pim(tmp_path, monkeypatch):
    """Run a command in a folder that holds log.csv, in which "Look over" has two roles."""
    monkeypatch.chdir(tmp_path)
    traces = {("a", "Look over", "b", "c", "Look over", end): cases for end, cases in (("d", 60), ("e", 40))}
    (tmp_path / "log.csv").write_bytes(csv_of(traces))

    def run(line):
        result = CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result.stdout

    return run


def test_the_flags_that_sweep_prints_give_the_model_that_it_measured(pim):
    (listed,) = json.loads(pim("sweep log.csv --json"))["reshapings"]
    assert listed == {"hide": [], "split": ["Look over"], "f_score": 1, "fitting_cases": 100, "size": 11}
    flags = pim("sweep log.csv").partition("11 nodes:")[2].splitlines()[0]
    found = json.loads(pim(f"discover log.csv --json {flags}"))
    assert (found["f_score"], found["size"]) == (1, 11)


def test_hiding_comes_first_whatever_the_order_of_the_flags(pim):
    assert "(after b)" in pim("discover log.csv --split 'Look over' --hide c")


@pytest.mark.parametrize("extension", ["bpmn", "pnml", "ptml"])
def test_the_export_of_a_split_model_fits_the_split_log(pim, extension):
    pim(f"discover log.csv --split 'Look over' -o model.{extension}")
    assert json.loads(pim(f"check log.csv model.{extension} --split 'Look over' --json"))["fitting_cases"] == 100

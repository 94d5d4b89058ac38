import json
import re

import pytest
from click.testing import CliRunner

import pim
from pim.cli import main
from pim.discovery.many_activities import SLOW_FROM
from pim.evaluation.sweep import settings_for
from tests.examples import L0


@pytest.fixture
def log(tmp_path):
    traces = [trace for trace, cases in L0.items() for _ in range(cases)]
    rows = [
        f"{case},{name},2024-01-01 10:{at:02}" for case, trace in enumerate(traces) for at, name in enumerate(trace)
    ]
    (tmp_path / "l0.csv").write_text("\n".join(["case,activity,timestamp", *rows, ""]))
    return tmp_path / "l0.csv"


def discover(*arguments):
    return CliRunner().invoke(main, ["discover", *map(str, arguments)], catch_exceptions=False)


def test_json_holds_the_measures_and_ids_that_the_files_share(log, tmp_path):
    files = [tmp_path / name for name in ("model.svg", "model.bpmn")]
    found = json.loads(discover(log, "--json", "-o", files[0], "-o", files[1]).stdout)
    keys = "tree structure size cfc cost fitness precision f_score fitting_cases event_coverage exact deviations"
    assert list(found) == [*keys.split(), "detours", "false_statements", "left_out", "refined"]
    assert [found[key] for key in ("size", "cfc", "cost", "fitting_cases", "exact")] == [17, 7, 2, 15, True]
    assert found["structure"]["children"][0] == {"activity": "a"}
    assert len(found["deviations"]) == 2
    (detour,) = found["detours"]
    assert (detour["kind"], detour["cases"], detour["occurrences"]) == ("Repeated", 1, 1)
    assert {tuple(path.values()) for path in detour["paths"]} == {
        (p["source_id"], p["target_id"]) for p in found["deviations"]
    }
    for path in found["deviations"]:
        assert all(f'"{path["source_id"]}"' in file.read_text("utf-8") for file in files)


def test_the_flags_reach_the_miner_and_the_aligner(log):
    plain, refined = (json.loads(discover(log, "--top-k", 2, "--json", *flag).stdout) for flag in ([], ["--refine"]))
    assert set(re.findall(r"'(.)'", plain["tree"] + refined["tree"])) == {"a", "c"}
    assert refined["f_score"] >= plain["f_score"]
    assert json.loads(discover(log, "--percentile", 40, "--json").stdout)["size"] < 17
    visual = discover(log, "--approximate", "--json")
    assert not json.loads(visual.stdout)["exact"]
    assert "linear-time" in visual.stderr


def test_text_for_people(log):
    assert "15 of 16 cases fit" in discover(log).stdout


@pytest.mark.parametrize(
    ("flags", "cause"),
    [(["--percentile", "101"], "0 to 100"), (["--top-k", "0"], "at least 1"), (["-o", "model.doc"], ".doc")],
)
def test_bad_input_exits_with_one_message(log, flags, cause):
    result = discover(log, *flags)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr.splitlines()[-1]


def test_one_deviating_case_in_5000_is_not_printed_as_perfect_fitness(tmp_path):
    rows = [f"{case},{name}" for case in range(5000) for name in ("ab" if case else "a")]
    (tmp_path / "log.csv").write_text("\n".join(["case,activity", *rows]))
    printed = discover(tmp_path / "log.csv").stdout
    assert "4,999 of 5,000 cases fit" in printed
    assert "Fitness 0.999," in printed


def ids_as_activities(folder, count):
    rows = [f"{event // 5},id {event},2024-01-01 10:0{event % 5}" for event in range(count)]
    (folder / "ids.csv").write_text("\n".join(["case,activity,timestamp", *rows, ""]))
    return folder / "ids.csv"


def test_hundreds_of_activities_get_a_warning_and_then_progress(tmp_path, monkeypatch):
    monkeypatch.setattr("pim.cli.progress.LINE_INTERVAL", 0)
    path = ids_as_activities(tmp_path, 300)
    warning, _, rest = discover(path).stderr.partition("warning: ")[2].partition("\n")
    assert all(word in warning for word in ("'activity'", "300 different", "--top-k", "--activity"))
    assert "Mining: 100%" in rest
    assert not re.search("warning|Mining", discover(path, "--top-k", 20).stderr)


def test_over_a_thousand_activities_need_a_top_k(tmp_path):
    path = ids_as_activities(tmp_path, 1001)
    refused = discover(path)
    assert refused.exit_code == 2 and all(word in refused.stderr for word in ("1,001", "--top-k", "--activity"))
    assert discover(path, "--top-k", 20).exit_code == 0
    log = pim.read_log(path)
    with pytest.raises(pim.InputError, match="top_k"):
        pim.discover(log)
    with pytest.warns(UserWarning, match="1,001 different"):
        assert len(pim.discover(log, top_k=1001).activities) == 1001


def test_must_fit_wins_over_top_k(log):
    assert json.loads(discover(log, "--top-k", 2, "--must-fit", 100, "--json").stdout)["cost"] == 0
    refused = discover(log, "--must-fit", 120)
    assert refused.exit_code != 0
    assert "from 0 to 100, not 120" in refused.stderr


@pytest.mark.parametrize(("command", "flag"), [("sweep", "--max-top-k"), ("study new study", "--top-activities")])
def test_other_commands_that_mine_refuse_them_too(tmp_path, monkeypatch, command, flag):
    monkeypatch.chdir(tmp_path)
    refused = CliRunner().invoke(main, [*command.split(), str(ids_as_activities(tmp_path, 1001))])
    assert refused.exit_code == 2 and flag in refused.stderr
    assert "check the activity column" in refused.stderr


def test_a_sweep_of_them_stays_within_a_top_k(tmp_path):
    path = ids_as_activities(tmp_path, 1001)
    swept = CliRunner().invoke(main, ["sweep", str(path), "--max-top-k", "4", "--json"])
    assert max(point["top_k"] for point in json.loads(swept.stdout)["points"]) == 4
    assert max(top_k for _, top_k in settings_for(pim.read_log(path).variants)) == SLOW_FROM

import json

import pytest
from click.testing import CliRunner

from pim.cli import main
from tests.examples import L0
from tests.model.drawn import bpmn

MEASURES = {"fitness", "precision", "f_score", "size", "cfc"}


@pytest.fixture
def pim(tmp_path, monkeypatch):
    """Runs a command in a folder that holds the paper's example as log.csv."""
    monkeypatch.chdir(tmp_path)
    cases = [trace for trace, count in L0.items() for _ in range(count)]
    rows = [f"{case},{step},2024-01-01T10:{at:02}" for case, trace in enumerate(cases) for at, step in enumerate(trace)]
    (tmp_path / "log.csv").write_text("\n".join(["case,activity,timestamp", *rows]))

    def run(line, status=0):
        result = CliRunner().invoke(main, line.split(), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run


@pytest.mark.parametrize("extension", ["bpmn", "ptml", "pnml"])
def test_checking_an_export_gives_what_discovering_it_gave(pim, extension):
    discovered = json.loads(pim(f"discover log.csv --json -o model.{extension}").stdout)
    checked = json.loads(pim(f"check log.csv model.{extension} --json").stdout)
    assert MEASURES | {"tree", "structure", "cost", "deviations"} <= checked.keys()
    assert checked == {key: discovered[key] for key in checked}


def test_check_notes_other_spellings_and_exports(pim, tmp_path):
    (tmp_path / "mine.bpmn").write_bytes(bpmn("start A g z end"))
    result = pim("check log.csv mine.bpmn --json -o picture.svg")
    assert json.loads(result.stdout)["tree"] == "->( 'a', 'g', 'z' )"
    assert "'A' as 'a'" in result.stderr and "never occur in the log: 'z'" in result.stderr
    assert 'data-label="z"' in (tmp_path / "picture.svg").read_text()


def test_check_refuses_with_one_line_that_names_the_element(pim, tmp_path):
    (tmp_path / "mine.bpmn").write_bytes(bpmn("start a x end", x='<task id="a" name="Which"/>'))
    result = pim("check log.csv mine.bpmn --json", status=2)
    assert result.stdout == "" and "the id of the task 'a'" in result.stderr.splitlines()[-1]


def test_the_recommended_setting_gives_the_promised_model(pim):
    found = json.loads(pim("sweep log.csv --json").stdout)
    best = found["recommended"]
    assert best in found["points"] and best["pareto"]
    assert {point["pareto"] for point in found["points"]} == {True, False}
    flags = f"--percentile {best['percentile']:g} --top-k {best['top_k']}"
    discovered = json.loads(pim(f"discover log.csv --json {flags}").stdout)
    assert all(discovered[key] == best[key] for key in MEASURES)
    assert flags in pim("sweep log.csv").stdout


def test_commands_refine_where_pims_own_model_is_false_unless_told_not_to(pim, tmp_path):
    rows = [f"{case},{step}" for case, trace in enumerate(["abbc"] * 6 + ["abc"] * 3 + ["abcd"]) for step in trace]
    (tmp_path / "repeats.csv").write_text("\n".join(["case,activity", *rows]))

    def found(line):
        return json.loads(pim(f"{line} --json").stdout)

    default, published = found("discover repeats.csv"), found("discover repeats.csv --no-refine")
    assert (default["refined"], default["false_statements"]) == (True, [])
    assert not published["refined"] and published["false_statements"]
    assert "--no-refine gives PIM as published" in pim("discover repeats.csv").stderr
    assert [found(f"discover log.csv {flag}")["refined"] for flag in ("", "--refine")] == [False, True]
    assert [found(f"cohorts repeats.csv --having d {flag}")["refined"] for flag in ("", "--no-refine")] == [True, False]
    swept = found("sweep repeats.csv")
    assert swept["refined"] and not any(point["false_statements"] for point in swept["points"])
    best = found("discover repeats.csv " + pim("sweep repeats.csv").stdout.partition("Recommended:")[2])
    assert all(best[key] == swept["recommended"][key] for key in MEASURES)
    swept = found("sweep repeats.csv --no-refine")
    assert swept["points"] and (swept["refined"], swept["recommended"]) == (False, None)
    assert "Every model of PIM as published" in pim("sweep repeats.csv --no-refine").stdout


def test_sweep_within_a_size(pim):
    found = json.loads(pim("sweep log.csv --max-size 8 --json").stdout)
    assert found["recommended"]["f_score"] == max(p["f_score"] for p in found["points"] if p["size"] <= 8)
    assert "at most 2 nodes" in pim("sweep log.csv --max-size 2", status=2).stderr


@pytest.mark.slow
def test_compare_measures_every_miner_and_reports_a_broken_model(pim, tmp_path):
    (tmp_path / "broken.bpmn").write_bytes(bpmn("start xor a and end; xor b and"))
    *mined, broken = json.loads(pim("compare log.csv --model broken.bpmn --noise 0 --eta 1 --json").stdout)["models"]
    assert [model["miner"] for model in mined] == ["PIM", "PIM30", "Refined PIM", "Split Miner", "IMf"]
    for model in mined:
        assert all(model[key] > 0 for key in {*MEASURES, "seconds"})
        assert model["generalization"] or "one of the three folds failed" in model["notes"][0]
    assert 0.9 < mined[0]["generalization"] < mined[0]["fitness"]
    assert mined[-1]["fitness"] == 1  # without its filter, IMf fits every case
    assert mined[2]["f_score"] >= mined[0]["f_score"]
    assert broken["miner"] == "broken.bpmn" and "No run" in broken["error"]


def test_compare_as_a_table(pim):
    heading, row = pim("compare log.csv --miner pim --top-k 2 --no-generalization").stdout.splitlines()
    cells = dict(zip(heading.split(), row.split(), strict=True))
    assert (cells["Model"], cells["Size"], cells["Generalization"], cells["Sound"]) == ("PIM", "6", "-", "yes")


@pytest.mark.parametrize("flags", ["--noise 2", "--eta nan", "--time-limit 0", "--percentile 101", "--model gone.ptml"])
def test_compare_refuses_bad_flags_before_it_mines(pim, flags):
    assert "Running" not in pim(f"compare log.csv {flags}", status=2).stderr

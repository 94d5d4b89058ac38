import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from pim.cli import main
from tests.log.reading.files import as_csv

INPUTS = Path(__file__).parents[1] / "log/reading/inputs"


def inspect(*arguments):
    return CliRunner().invoke(main, ["inspect", *map(str, arguments)])


def test_json_is_one_object_and_notes_go_to_standard_error():
    result = inspect(INPUTS / "blank_cells.csv", "--json")
    found = json.loads(result.stdout)
    assert [found[key] for key in ("cases", "events", "activities", "variants")] == [1, 2, 2, 1]
    assert found["top_variants"] == [{"activities": ["Order", "Ship"], "cases": 1}]
    assert found["columns"]["case"] == "case_id"
    assert len(found["notes"]) == 2
    assert result.stderr.splitlines() == [f"note: {note}" for note in found["notes"]]


def test_only_the_first_50_variants_are_listed(tmp_path):
    (path := tmp_path / "log.csv").write_text(as_csv([(str(n), f"a{n}") for n in range(60)], ("case", "activity")))
    found = json.loads(inspect(path, "--json").stdout)
    assert (found["variants"], len(found["top_variants"])) == (60, 50)


def test_the_text_shows_sizes_columns_and_variants():
    text = inspect(INPUTS / "paper_l0.csv").stdout
    assert "“case_id”" in text
    assert "9  56.2%  a → g" in text


def test_control_characters_in_names_do_not_reach_the_terminal(tmp_path):
    (path := tmp_path / "log.csv").write_text(as_csv([("1", "a\x1b[2Jb")], ("case", "activity")))
    assert "a [2Jb" in CliRunner().invoke(main, ["inspect", str(path)], color=True).stdout


@pytest.mark.parametrize(
    ("name", "flags", "trace"),
    [
        ("day_or_month.csv", ["--day-first"], ["Ship", "Order"]),
        ("day_or_month.csv", ["--month-first"], ["Order", "Ship"]),
        ("day_or_month.csv", ["--timestamp", ""], ["Order", "Ship"]),
        ("own_headers.csv", ["--activity", "Who", "--activity", "Step"], ["desk+Open", "desk+Fix", "lab+Close"]),
        ("german_excel.csv", ["--encoding", "latin-1", "--separator", ";"], ["Öffnen", "Prüfen", "Schließen"]),
    ],
)
def test_flags_reach_the_reader(name, flags, trace):
    assert json.loads(inspect(INPUTS / name, "--json", *flags).stdout)["top_variants"][0]["activities"] == trace


@pytest.mark.parametrize("name", ["cut_short.xes", "header_only.csv", "expected.json", "absent.csv"])
def test_bad_input_exits_with_2_and_one_line(name):
    result = inspect(INPUTS / name, "--json")
    assert (result.exit_code, result.stdout, len(result.stderr.splitlines())) == (2, "", 1)
    assert name in result.stderr

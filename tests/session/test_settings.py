import json
import random
from pathlib import Path

import pytest
from click.testing import CliRunner

from pim.base.errors import InputError
from pim.cli import main
from pim.conformance.result import align
from pim.editing.steering import digest, position_mark
from pim.log.filters import FILTERS
from pim.log.reading.options import ReadOptions
from pim.log.reading.reader import read
from pim.model.tree import Operator, combine, leaf
from pim.session.settings import (
    Settings,
    Sliders,
    load_settings,
    pack,
    read_settings,
    unpack,
    with_mapping,
    write_settings,
)
from tests.examples import log_of
from tests.log.logs import known_file

VERSION_1 = Path(__file__).with_name("settings-v1.json")
VERSION_2 = Path(__file__).with_name("settings-v2.json")
VERSION_3 = Path(__file__).with_name("settings-v3.json")
CONFIRMED = {"accept_guesses": True, "timezone": "UTC"}  # so that the reader asks nothing that it did not ask then
ORDERS = """Order;Step;Team;When;Amount
1;Order;Shop;01/02/2024;20
1;Remind;Büro;02/02/2024;20
1;Pay;Büro;03/02/2024;20
2;Order;Shop;05/02/2024;30
2;Pay;Büro;06/02/2024;30
3;Order;Shop;02/01/2024;40
3;Pay;Büro;03/01/2024;40
4;Order;Shop;05/02/2024;500
4;Pay;Büro;06/02/2024;500
"""


def changed(**content):
    return json.dumps(json.loads(VERSION_1.read_bytes()) | content)


def test_version_1_opens_whole():
    saved = json.loads(changed(version=3))
    saved["reading"] |= CONFIRMED
    assert json.loads(write_settings(load_settings(VERSION_1))) == saved


def test_version_2_is_written_back_as_it_was():
    settings = load_settings(VERSION_2)
    assert len({type(step) for step in settings.filters} & set(FILTERS)) == 12  # the kinds that it had
    saved = json.loads(VERSION_2.read_bytes())
    saved["reading"] |= CONFIRMED
    saved["steering"]["mined"] = position_mark(80, 1)  # The model under the edits came from an earlier search.
    assert json.loads(write_settings(settings)) == saved | {"version": 3}


def test_version_3_holds_every_kind_of_filter_with_rules_and_milestones_and_is_written_back_as_it_was():
    settings = load_settings(VERSION_3)
    assert {type(step) for step in settings.filters} == set(FILTERS)
    assert len(settings.rules) == len(settings.milestones) == 2
    assert json.loads(write_settings(settings)) == json.loads(VERSION_3.read_bytes())
    assert unpack(Settings, pack(settings)) == settings


def test_what_version_2_says_of_a_model_and_a_detour_still_finds_them():
    steering = load_settings(VERSION_2).steering
    assert json.loads(VERSION_2.read_bytes())["steering"]["mined"] == digest(
        combine(Operator.SEQUENCE, leaf("Order+Shop"), leaf("Pay+Büro"))
    )
    assert align(log_of([("Order+Shop",)]).variants, steering.model).detours.get(steering.accepted[0].detour)


@pytest.mark.parametrize(
    ("text", "reading", "trace"),
    [
        ("case,activity,time\n1,a,03/01/2023\n1,b,03/02/2023\n", {}, "ab"),
        ("case,activity,time\n1,c,2024-05-14\n1,b,2024-05-14\n1,a,2024-05-13\n", {}, "acb"),
        ("order id,invoice id,activity\n1,1,a\n1,2,b\n2,2,a\n2,3,b\n3,3,a\n3,1,b\n", {}, "ab"),
        ("case,activity,at,tz\n1,b,2024-05-13 9:00,JST\n1,a,2024-05-13 8:00,UTC\n", {"timestamp": ["at"]}, "ab"),
    ],
)
def test_earlier_settings_meet_no_new_question_and_give_the_log_that_they_gave(text, reading, trace):
    saved = {"format": "pim-settings", "version": 2, "reading": {"lifecycle": "auto", **reading}}
    assert read(text.encode(), read_settings(json.dumps(saved)).reading).variants.trace(0) == tuple(trace)


def test_all_but_format_and_version_may_be_left_out():
    assert read_settings('{"format": "pim-settings", "version": 1}') == Settings()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_a_windows_editor_loads(encoding):
    assert read_settings(VERSION_1.read_text("utf-8").encode(encoding)) == load_settings(VERSION_1)


def test_the_command_line_follows_the_file_and_a_flag_wins(tmp_path):
    (tmp_path / "orders.csv").write_text(ORDERS, "cp1252")

    def run(command, *flags):
        arguments = [command, str(tmp_path / "orders.csv"), "--settings", str(VERSION_1), "--json", *flags]
        result = CliRunner().invoke(main, arguments)
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout)

    assert run("inspect")["top_variants"] == [{"activities": ["Order+Shop", "Pay+Büro"], "cases": 2}]
    assert (run("discover")["size"], run("discover")["exact"]) == (3, False)
    assert run("discover", "--top-k", "2")["size"] == 4


@pytest.mark.parametrize(
    "name",
    [
        "own_headers.csv",
        "start_complete_rows.csv",
        "formats/disco_purchasing.csv",
        "formats/disco_callcenter.zip",
        "formats/bupar_patients.csv",
        "formats/apromore_small.xlsx",
        "formats/apromore_small.parquet",
        "formats/pm4py_interval.xes.gz",
        "formats/prom_repair_lifecycle.xes.gz",
        "formats/repair_example.mxml.gz",
    ],
)
def test_the_saved_mapping_gives_the_log_that_was_guessed(name):
    guessed = read(known_file(name))
    saved = read_settings(write_settings(Settings(with_mapping(ReadOptions(), guessed)))).reading
    assert saved.case and saved.activity
    again = read(known_file(name), saved)
    assert (again.variants.fingerprint, again.columns) == (guessed.variants.fingerprint, guessed.columns)


@pytest.mark.parametrize(
    "text, words",
    [
        ("", "not valid JSON"),
        ("[" * 100_000, "not valid JSON"),
        ("[]", "not a settings file"),
        (changed(format="other"), "not a settings file"),
        (changed(version=4), "version 4"),
        (changed(version=True), "“version”"),
        (changed(slider={}), "unknown key “slider”"),
        (changed(sliders={"percentile": 101}), "from 0 to 100"),
        (changed(sliders={"top_k": "3"}), "“top_k”"),
        (changed(reading={"lifecycle": "both"}), "lifecycle"),
        (changed(steering={"must_fit": 101}), "from 0 to 100"),
        (changed(steering={"locks": [{"block": {"operator": "loop", "children": []}}]}), "“locks”"),
        (changed(steering={"locks": [{"block": {"activity": "a"}}] * 2}), "one locked block"),
        (changed(steering={"locks": [{"block": {"activity": None}}]}), "needs an activity"),
        (changed(filters=[{"kind": "colour"}]), "unknown kind “colour”"),
        (changed(filters=[{"kind": "time_range", "first": "1 May", "last": "2024-05-02"}]), "“first”"),
        (changed(filters=[{"kind": "has_activity"}]), "“activities”"),
        (changed(filters=[{"kind": "case_duration", "min_days": 0, "max_days": float("nan")}]), "“max_days”"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_bad_file_is_refused_with_its_fault(text, words):
    with pytest.raises(InputError, match=words):
        read_settings(text)


def places_in(steering):
    return [steering, steering["locks"][0], steering["locks"][0]["block"], steering["model"], steering["accepted"][0]]


def test_any_value_in_any_place_gives_settings_or_a_refusal():
    rng, loaded = random.Random(0), 0
    for _ in range(500):
        content = json.loads(VERSION_3.read_bytes())
        shifts = [shift for step in content["filters"] for shift in step.get("shifts", [])]
        lists = [*content["filters"], *shifts, *content["rules"], *places_in(content["steering"])]
        place = rng.choice([content, content["reading"], content["sliders"], *lists])
        place[rng.choice(list(place))] = rng.choice([None, True, -1, 10**400, 0.5, "", "a", [], [1], [["a"]], {}])
        try:
            settings = read_settings(json.dumps(content))
        except InputError:
            continue
        loaded += 1
        assert read_settings(write_settings(settings)) == settings
    assert 0 < loaded < 500


def test_a_missing_file_and_impossible_sliders_are_refused(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        load_settings(tmp_path / "absent.json")
    with pytest.raises(InputError, match="at least 1"):
        Sliders(top_k=0)

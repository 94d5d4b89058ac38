import doctest
import inspect
import json
import os
import pickle
import subprocess
import sys
from datetime import date

import pandas as pd
import pm4py
import psutil
import pytest
from click.testing import CliRunner

import pim
from pim.cli import main
from tests.browser import ROOT, eventually
from tests.examples import L0, tree_of
from tests.model.drawn import bpmn
from tests.ui.screen import explore, tasks

RUNNING_EXAMPLE = tree_of("→(a,×(→(↺(∧(b,c),d),×(e,f)),g))")


def read_traces(cases_by_trace):
    traces = [trace for trace, cases in cases_by_trace.items() for _ in range(cases)]
    events = [(str(case), activity) for case, trace in enumerate(traces) for activity in trace]
    frame = pd.DataFrame(events, columns=["case:concept:name", "concept:name"])
    return pim.read_log(frame.assign(**{"time:timestamp": pd.date_range("2024-01-01", periods=len(frame), freq="h")}))


@pytest.fixture(scope="module")
def log():
    return read_traces(L0)


@pytest.mark.parametrize("name", [name for name in pim.__all__ if name.islower()])
def test_each_public_function_has_an_example_that_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    orders = read_traces({("order", "pack", "ship"): 9, ("order", "ship"): 1})
    names = {"pim": pim, "pandas": pd, "pm4py": pm4py, "log": orders}
    (examples,) = doctest.DocTestFinder().find(getattr(pim, name), globs=names)
    outcome = doctest.DocTestRunner().run(examples)
    assert outcome.attempted and not outcome.failed


def test_from_a_dataframe_to_a_picture(log):
    tree = pim.discover(log)
    result = pim.align(log, tree)
    assert tree == RUNNING_EXAMPLE
    assert (result.cost, result.fitting_cases, result.exact) == (2, 15, True)
    assert {(path.source, path.target, path.cases) for path in result.deviations} == {("g", "c", 1), ("c", "g", 1)}
    assert 'class="deviation' in pim.draw(tree, result)
    assert 'class="deviation' not in pim.draw(tree)


def test_released_parameters_keep_their_names_order_and_defaults():
    released = {
        pim.read_log: "path_or_dataframe case=None activity=None timestamp=None lifecycle='auto' order=None",
        pim.discover: "log percentile=99.5 top_k=None refine=None",
        pim.align: "log tree approximate=False",
        pim.draw: "tree result=None",
    }
    for function, expected in released.items():
        parameters = inspect.signature(function).parameters.values()
        assert " ".join(str(each.replace(annotation=each.empty)) for each in parameters).startswith(expected)


def test_a_tree_survives_pm4py_and_pickling_and_shows_in_a_notebook():
    assert pim.from_pm4py(pim.to_pm4py(RUNNING_EXAMPLE)) == RUNNING_EXAMPLE
    assert pickle.loads(pickle.dumps(RUNNING_EXAMPLE)) in {RUNNING_EXAMPLE}
    assert RUNNING_EXAMPLE._repr_svg_() == pim.draw(RUNNING_EXAMPLE)


def test_a_wrong_argument_says_where_to_get_the_right_one():
    with pytest.raises(TypeError, match=r"pim\.read_log.*pandas\.DataFrame"):
        pim.discover(pd.DataFrame())


ORDERS = """Order,Step,Done,Clerk,Amount,Postcode
7,order,2024-02-01T00:30+01:00,10138,"1.234,50",01067
7,ship,2024-02-03T00:30+01:00,10972,"1.234,50",01067
8,order,2024-03-01T09:00+01:00,10138,"80,5",20095
"""


@pytest.fixture
def orders(tmp_path):
    (tmp_path / "orders.csv").write_text(ORDERS)
    return pim.read_log(tmp_path / "orders.csv", "Order", "Step", "Done", resource="Clerk")


def test_the_frame_has_the_names_of_xes_with_numbers_codes_and_local_times(orders):
    frame = orders.to_pandas()
    assert frame["case:concept:name"].tolist() == ["7", "7", "8"] and frame["time:timestamp"][0].day == 1
    assert (frame["Amount"].tolist(), frame["Postcode"][0]) == ([1234.5, 1234.5, 80.5], "01067")
    assert not [name for name in frame if "pim:" in name or name.startswith("_")]
    assert pm4py.get_variants(frame) == {("order", "ship"): 1, ("order",): 1}
    assert pim.read_log(frame).variants.fingerprint == orders.variants.fingerprint


def test_filters_and_chosen_cases_give_new_logs(orders):
    def ids(log):
        return log.to_pandas()["case:concept:name"].unique().tolist()

    assert ids(orders.keep([8])) == ids(orders.filter("has_activity", activities={"ship"}, keep=False)) == ["8"]
    assert ids(orders.filter("time_range", first=date(2024, 2, 1), last="2024-02-29")) == ["7"]
    for mistake, words in [
        (lambda: orders.keep(["9"]), "no case with the id “9”"),
        (lambda: orders.filter("colour"), "has_activity"),
        (lambda: orders.filter("has_activity", activity="ship"), "takes activities, keep"),
    ]:
        with pytest.raises(pim.InputError, match=words):
            mistake()


def test_the_tables_of_a_result_agree_with_pandas():
    log = pim.read_log(pim.sample())
    events, result = log.to_pandas(), pim.align(log, pim.discover(log))
    times = events.groupby("case:concept:name")["time:timestamp"]
    cases = result.cases.set_index("case_id")
    assert cases["duration_seconds"].to_dict() == (times.max() - times.min()).dt.total_seconds().to_dict()
    assert set(result.detours["case_ids"].explode()) == set(cases.index[cases["cost"] > 0])
    assert result.detours["case_ids"].map(len).tolist() == result.detours["cases"].tolist()
    assert list(result.waits)[:3] == ["source", "target", "cases"] and {"median", "mean"} <= set(result.waits)


def test_a_model_file_is_checked_as_the_command_does_it(orders, tmp_path):
    (file := tmp_path / "own.bpmn").write_bytes(bpmn("start order or1 pack or2 end; or1 ship or2"))
    flags = ["--case", "Order", "--activity", "Step", "--timestamp", "Done", "--json"]
    printed = json.loads(CliRunner().invoke(main, ["check", str(tmp_path / "orders.csv"), str(file), *flags]).stdout)
    result = pim.align(orders, model := pim.read_model(file))
    assert (result.cost, result.precision) == (printed["cost"], printed["precision"]) and result.cost == 1
    assert 'class="deviation' in pim.draw(model, result) and 'data-label="pack"' in model._repr_svg_()


def test_pictures_and_results_show_themselves_and_a_picture_stays_text(log):
    result = pim.align(log, RUNNING_EXAMPLE)
    picture = pim.draw(RUNNING_EXAMPLE, result)
    assert isinstance(picture, str) and picture._repr_svg_() == picture
    assert "15 of 16 cases fit" in result._repr_html_() and "<svg" in result._repr_html_()


def test_the_example_notebook_runs():
    cells = json.loads((ROOT / "docs/first-analysis.ipynb").read_text("utf-8"))["cells"]
    exec("\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"), names := {})
    assert len(names["late"]) and len(names["differences"])


def test_a_script_opens_the_app_on_a_frame_and_leaves_nothing_behind(visit, tmp_path):
    script = "import pim; pim.explore(pim.sample('running-example'), open_browser=False)"
    environment = os.environ | {"TMPDIR": str(tmp_path), "PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, env=environment, cwd=tmp_path
    ) as user:
        try:
            url = user.stdout.readline().decode().split()[5]
            (server,) = psutil.Process(user.pid).children()
            assert url.startswith("http://127.0.0.1:") and tasks(explore(visit, url)) == set("abcdefg")
        finally:
            user.kill()
    eventually(lambda: not server.is_running() or server.status() == psutil.STATUS_ZOMBIE, "the app to end")
    assert list(tmp_path.iterdir()) == []

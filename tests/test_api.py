import doctest
import inspect
import pickle

import pandas as pd
import pm4py
import pytest

import pim
from tests.examples import L0, tree_of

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
def test_each_public_function_has_an_example_that_runs(name):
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

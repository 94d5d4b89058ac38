import os
import random
import subprocess
import sys

import psutil
import pytest

import pim
from pim.base import kernel
from pim.conformance.result import align
from pim.model.diagram import Diagram
from pim.model.graph import tree_graph
from pim.model.tree import Operator, combine, leaf
from tests.browser import PIM, ROOT
from tests.examples import noisy_log

UNREACHED = """
import gc, importlib, pathlib, re
from pim.base.kernel import Kernel
from pim.compiling import warm_up

for file in pathlib.Path("pim").rglob("*.py"):
    if "log" not in file.parts and re.search("^@(heavy_)?kernel", file.read_text(), re.MULTILINE):
        importlib.import_module(".".join(file.with_suffix("").parts))
warm_up()
kernels = [each for each in gc.get_objects() if type(each) is Kernel]
compiled = [each for each in gc.get_objects() if type(each) is type(kernels[0].compiled)]
callers = {name for each in compiled for name in each.py_func.__code__.co_names}
unreached = {each.__name__ for each in kernels if not each.compiled.overloads} - callers
print(len(kernels) > 20, sorted(unreached))
"""


def everything_about(log, percentile):
    tree = pim.discover(log, percentile, refine=False)
    with_a_task_twice = combine(Operator.SEQUENCE, tree, leaf(log.variants.activities[0]))
    results = [pim.align(log, tree), pim.align(log, tree, approximate=True)]
    results.append(align(log.variants, Diagram(tree_graph(with_a_task_twice), with_a_task_twice)))
    measures = [(each.cost, each.fitness, each.precision, each.fitting_cases) for each in results]
    # The text of a value also tells numpy's numbers from Python's.
    return repr([tree, measures, [(each.deviations, each.false_statements) for each in results]]), pim.draw(
        tree, results[0]
    )


@pytest.mark.parametrize("seed", range(6))
def test_kernels_give_the_same_results_as_plain_python(seed, monkeypatch):
    log, percentile = noisy_log(random.Random(seed), activities=6 + 2 * seed), (100, 99.5, 90)[seed % 3]
    with kernel.compiling_everything():
        compiled = everything_about(log, percentile)
    monkeypatch.setattr(kernel.Kernel, "__call__", kernel.Kernel.run_uncompiled)
    assert everything_about(log, percentile) == compiled


@pytest.mark.slow
def test_the_background_compile_reaches_every_kernel():
    assert subprocess.check_output([sys.executable, "-c", UNREACHED], cwd=ROOT, text=True) == "True []\n"


@pytest.mark.slow
def test_the_first_commands_end_before_the_one_background_compile_does(tmp_path):
    command = [*PIM, "discover", ROOT / "tests/log/reading/inputs/paper_l0.csv", "--no-refine", "--json"]
    after_install = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    outputs = [subprocess.check_output(command, env=after_install) for _ in range(2)]
    compilers = [each for each in psutil.process_iter(["cmdline"]) if str(tmp_path) in (each.info["cmdline"] or ())]
    for compiler in compilers:
        compiler.kill()
    assert len(compilers) == 1
    assert outputs == [subprocess.check_output(command)] * 2

import os
import subprocess
import sys

import numba
import pytest

from pim import compiling
from pim.base.kernel import runs_without_compiling
from pim.compiling import Stage, wait_for
from tests.browser import ROOT

FIRST_START = """
from numba.core.event import install_recorder
from pim.compiling import Stage, is_being_compiled, warm_up

with install_recorder("numba:compile") as compiled:
    warm_up(compiled.buffer.clear, until=Stage.MODEL, on_ready=lambda stage: print(stage.name))
print(len(compiled.buffer), is_being_compiled(Stage.MODEL))
"""
LATER_START = """
import gc, random
from numba.core.dispatcher import Dispatcher
import pim
from pim.compiling import Stage, warm_up
from tests.examples import noisy_log

def loaded():
    kernels = (each for each in gc.get_objects() if type(each).__mro__[1:2] == (Dispatcher,))
    return {(kernel.__name__, signature) for kernel in kernels for signature in kernel.signatures}

log = noisy_log(random.Random(0), activities=14)
for stage, result in ((Stage.MODEL, lambda tree: None), (Stage.OVERLAY, lambda tree: pim.align(log, tree))):
    warm_up(until=stage)
    ready, tree = loaded(), pim.discover(log)
    pim.draw(tree, result(tree))
    print(len(ready) > 10, loaded() - ready)
"""


def output_of(script, **environment):
    command = [sys.executable, "-c", script]
    return subprocess.check_output(command, cwd=ROOT, env=os.environ | environment, text=True).splitlines()


@pytest.mark.slow
def test_after_an_install_the_children_do_the_compiling(tmp_path):
    assert output_of(FIRST_START, NUMBA_CACHE_DIR=str(tmp_path)) == ["MODEL", "0 False"]


@pytest.mark.slow
def test_each_stage_loads_all_that_its_picture_needs():
    assert output_of(LATER_START) == ["True set()"] * 2


def test_a_call_is_given_up_at_a_kernel_that_needs_compiling():
    double = numba.njit(lambda number: 2 * number)
    assert not runs_without_compiling(lambda: double(1))
    assert double(1) == 2
    assert runs_without_compiling(lambda: double(1))


def test_a_job_that_waits_for_the_compiler_can_be_cancelled(monkeypatch):
    def cancel(_share):
        raise InterruptedError

    wait_for(Stage.OVERLAY, cancel)
    monkeypatch.setattr(compiling, "_awaited", {Stage.OVERLAY})
    with pytest.raises(InterruptedError):
        wait_for(Stage.OVERLAY, cancel)

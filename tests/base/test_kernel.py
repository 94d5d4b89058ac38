import errno
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest
from numba.core.caching import IndexDataCacheFile

from pim.base import kernel, uncompiled
from tests.browser import ROOT

KERNEL = """
from pim.base.kernel import kernel
from pim.settings import LIMIT

@kernel
def limit():
    return LIMIT
"""


@pytest.mark.slow
def test_a_constant_in_a_file_without_kernels_reaches_the_machine_code(tmp_path):
    package = tmp_path / "pim"
    (package / "base").mkdir(parents=True)
    for module in (kernel, uncompiled):
        shutil.copy(Path(module.__file__), package / "base")
    (package / "__init__.py").touch()
    (package / "compiled.py").write_text(KERNEL)
    (package / "settings.py").write_text("from pim.constants import LIMIT\n")

    def run_with(limit):
        (package / "constants.py").write_text(f"LIMIT = {limit}\n")
        command = [sys.executable, "-B", "-c", "from pim.compiled import limit; print(limit.compiled())"]
        return int(subprocess.check_output(command, cwd=tmp_path))

    assert [run_with(1), run_with(2)] == [1, 2]


def total(numbers):
    return numbers[0] + numbers[-1]


@pytest.fixture
def new_kernel(tmp_path, monkeypatch):
    """Make a kernel that has never been compiled."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(kernel, "_compile_in_background", lambda: None)

    kernel._say_why_it_takes_long.cache_clear()
    made = kernel.kernel(total)
    monkeypatch.setattr(kernel, "_always_compiles", False)
    return made


def test_a_kernel_is_compiled_on_the_spot_only_for_a_large_input(new_kernel, caplog):
    assert type(new_kernel(np.arange(5))) is int
    assert not new_kernel.compiled.overloads
    assert new_kernel(np.ones(kernel.MOST_UNCOMPILED_ITEMS + 1, np.int64)) == 2
    assert new_kernel.compiled.overloads and "once after installing" in caplog.text


@pytest.mark.parametrize(
    "numbers", [np.array([True, True]), np.full(2, 200, np.uint8), np.full(2, 2**31 - 1, np.int32)]
)
def test_plain_python_computes_as_widely_as_machine_code(new_kernel, numbers):
    assert new_kernel(numbers) == 2 * int(numbers[0])


def test_a_full_disk_does_not_stop_a_kernel(new_kernel, monkeypatch):
    def fail(*_arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "save", fail)
    with kernel.compiling_everything():
        assert new_kernel(np.arange(5)) == 4


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="It needs a timer that sends a signal.")
def test_ctrl_c_within_machine_code_is_a_keyboard_interrupt():
    script = """
import signal
from pim.cli.interrupts import interrupt
from pim.conformance.tree.net import compile_net
from pim.model.tree import leaf

compile_anew = getattr(compile_net, "__wrapped__", compile_net)
compile_anew(leaf("a"), ("a",))
signal.signal(signal.SIGALRM, interrupt)
for attempt in range(100):
    try:
        signal.setitimer(signal.ITIMER_REAL, (3 + attempt % 17) / 10_000)
        while True:
            compile_anew(leaf("a"), ("a",))
    except KeyboardInterrupt:
        pass
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=ROOT)

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from pim.base import kernel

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
    shutil.copy(Path(kernel.__file__), package / "base")
    (package / "__init__.py").touch()
    (package / "compiled.py").write_text(KERNEL)
    (package / "settings.py").write_text("from pim.constants import LIMIT\n")

    def run_with(limit):
        (package / "constants.py").write_text(f"LIMIT = {limit}\n")
        command = [sys.executable, "-B", "-c", "from pim.compiled import limit; print(limit())"]
        return int(subprocess.check_output(command, cwd=tmp_path))

    assert [run_with(1), run_with(2)] == [1, 2]

import os
import subprocess
import sys

import pytest

LOG = "case,activity\n1,Prüfen\n1,審査\n"


def run(*arguments, before="", **environment):
    program = f"{before}from pim.cli import main; main()"
    return subprocess.run(
        [sys.executable, "-c", program, *arguments], capture_output=True, env=os.environ | environment
    )


@pytest.mark.slow
def test_output_in_a_code_page_spells_out_what_it_lacks(tmp_path):
    (tmp_path / "log.csv").write_text(LOG, "utf-8")
    done = run("inspect", tmp_path / "log.csv", PYTHONIOENCODING="cp1252")
    assert done.returncode == 0
    assert "Prüfen -> \\u5be9\\u67fb" in done.stdout.decode("cp1252")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_too_little_address_space_is_refused(tmp_path):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_AS, (800_000 * 1024,) * 2); "
    done = run("variants", "log.parquet", "-o", tmp_path / "variants.parquet", before=limit)
    assert done.returncode == 2
    assert b"limited to 819 MB" in done.stderr

import os
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from pim.cli import COMMANDS, main
from tests.model.drawn import bpmn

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


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="It stands in for a full disk with Linux's limit on file sizes.")
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_output_that_a_full_disk_cuts_short_is_an_error(tmp_path, unbuffered):
    (tmp_path / "log.csv").write_text(LOG, "utf-8")
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50)); "
    command = [sys.executable, "-B", "-c", f"{limit}from pim.cli import main; main()", "inspect", tmp_path / "log.csv"]
    with (tmp_path / "out.json").open("w") as file:
        environment = os.environ | {"PYTHONUNBUFFERED": unbuffered}
        done = subprocess.run([*command, "--json"], stdout=file, stderr=subprocess.PIPE, env=environment, text=True)
    assert (done.returncode, done.stderr.splitlines()[-1]) == (2, "pim: The disk is full, so the output is incomplete.")


def test_inspect_loads_nothing_that_only_mining_needs(tmp_path):
    (path := tmp_path / "log.csv").write_text(LOG)
    blocked = "import sys; sys.modules['numba'] = sys.modules['scipy'] = None; "
    assert run("inspect", path, before=blocked).returncode == 0


def test_the_help_lists_every_command_and_imports_none():
    done = run("--help", before="import sys; sys.modules['numpy'] = None; ")
    assert all(f"  {name} ".encode() in done.stdout for name in COMMANDS)


@pytest.mark.parametrize(
    "arguments",
    [
        "discover log.csv -o log.csv",
        "discover log.csv -o model.bpmn -o ./link.csv",
        "discover log.csv --settings saved.html -o saved.html",
        "check log.csv model.bpmn -o log.csv",
        "check log.csv model.bpmn -o model.bpmn",
        "cohorts other.csv --against-log log.csv -o log.csv",
        "variants parts.parquet -o parts.parquet/2.parquet",
    ],
)
def test_no_output_replaces_an_input(tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    Path("parts.parquet").mkdir()
    files = dict.fromkeys(["log.csv", "other.csv", "saved.html", "parts.parquet/1.parquet"], LOG.encode())
    for name, content in (files := files | {"model.bpmn": bpmn("start a end")}).items():
        Path(name).write_bytes(content)
    Path("link.csv").symlink_to("log.csv")
    result = CliRunner().invoke(main, arguments.split())
    assert result.exit_code == 2 and "would replace an input" in result.stderr
    assert {name: Path(name).read_bytes() for name in files} == files

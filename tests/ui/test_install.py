"""The ways to start the app other than from the work tree's own `pim`."""

import subprocess
import sys
import zipfile

import pytest

from tests.browser import ROOT, eventually, is_admitted, run_pim, run_script, wait_for_model
from tests.ui.screen import csv_of, explore, go_to, ids, tasks

pytestmark = pytest.mark.browser


def test_streamlit_runs_the_script_by_itself(visit):
    with run_script("app.py") as server:
        page = explore(visit, server.url)
        assert len(tasks(page)) > 5 and ids(page, ".deviation")
        assert is_admitted(server, "localhost") and not is_admitted(server, "other.localhost")


@pytest.mark.skipif(sys.platform != "linux", reason="the user's cache folder is redirected in Linux's way")
def test_the_wheel_runs_from_any_folder_and_compiles_outside_its_own(visit, tmp_path):
    site, cache = tmp_path / "site", tmp_path / "cache"
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site)
    for package in list(site.rglob("__init__.py")):  # permissions would not stop root from writing here
        package.with_name("__pycache__").touch()
    installed = set(site.rglob("*"))
    (tmp_path / "log.csv").write_bytes(csv_of({"abc": 30, "ac": 1}))
    elsewhere = {"PYTHONPATH": str(site), "XDG_CACHE_HOME": str(cache), "NUMBA_CACHE_DIR": ""}
    with run_pim("log.csv", env=elsewhere, cwd=tmp_path) as server:
        page = visit(server.url, reduced_motion="reduce")
        wait_for_model(page)
        assert tasks(page) == set("abc")
        go_to(page, "Deviations")
        eventually(lambda: any(cache.rglob("*.nbc")), "the background compile to save a kernel")
    assert set(site.rglob("*")) == installed

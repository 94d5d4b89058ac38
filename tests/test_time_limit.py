import subprocess
import sys

import pytest

from tests.browser import ROOT

STUCK_IN_THE_BROWSER = """
import pytest
from tests.browser import chromium

@pytest.fixture(scope="module")
def page():
    with chromium() as browser:
        yield browser.new_page()

@pytest.mark.timeout(0.5, func_only=True)
def test_stuck(page):
    page.evaluate("new Promise((resolve) => (window.never = resolve))")

def test_next(page):
    assert page.evaluate("1 + 1") == 2
"""
DEAF_TO_SIGNALS = """
import itertools
import pytest
from tests import time_limit

time_limit.GRACE = 0.1

@pytest.mark.timeout(0.1)
def test_deaf():
    sum(itertools.repeat(0))
"""


def run(source, folder):
    (folder / "test_it.py").write_text(source)
    command = [sys.executable, "-m", "pytest", "-p", "tests.time_limit", folder]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


@pytest.mark.browser
@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no alarm signal")
def test_a_test_that_waits_for_the_browser_fails_at_its_line_and_the_next_one_runs(tmp_path):
    output = run(STUCK_IN_THE_BROWSER, tmp_path).stdout
    assert "1 failed, 1 passed" in output and "took more than 0.5 seconds" in output
    assert '>       page.evaluate("new Promise' in output


def test_a_test_that_is_stuck_in_compiled_code_ends_with_its_stack(tmp_path):
    ended = run(DEAF_TO_SIGNALS, tmp_path)
    assert ended.returncode and "in test_deaf" in ended.stderr

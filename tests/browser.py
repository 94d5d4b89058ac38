"""Start the app on a free loopback port and drive it in Chromium. The benchmarks use this too."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path

import psutil
from playwright.sync_api import Error, expect, sync_playwright

ROOT = Path(__file__).parents[1]
STRICT = """import warnings
for kind in (DeprecationWarning, PendingDeprecationWarning, FutureWarning):
    warnings.filterwarnings("error", category=kind, module=r"pim(\\.|$)")
"""  # As in the tests' own process, a warning about one of our calls is an error.
PIM = [sys.executable, "-c", f"{STRICT}from pim.cli import main; main(prog_name='pim')"]
SCREEN = {"width": 1440, "height": 900}
PATIENCE = int(os.environ.get("PIM_TEST_PATIENCE", 120))  # seconds; the machine may be busy


@dataclass
class Server:
    url: str
    process: subprocess.Popen
    output_file: Path

    @property
    def output(self):
        return self.output_file.read_text()


def eventually(find, what):
    """The first result of `find()` that is not false."""
    deadline = time.monotonic() + PATIENCE
    while not (found := find()):
        assert time.monotonic() < deadline, f"Waited in vain for {what}"
        time.sleep(0.05)
    return found


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serve(command, port, env=None, cwd=None):
    """Run a command that serves a Streamlit app on this port of 127.0.0.1, until the block ends."""
    with tempfile.TemporaryDirectory() as folder, (Path(folder) / "output").open("w") as output:
        environment = os.environ | {"PYTHONUNBUFFERED": "1"} | (env or {})
        arguments = list(map(str, command))
        process = subprocess.Popen(arguments, stdout=output, stderr=output, env=environment, cwd=cwd or folder)
        server = Server(f"http://127.0.0.1:{port}", process, Path(output.name))
        try:
            deadline = time.monotonic() + PATIENCE
            while not _answers(port):
                assert process.poll() is None and time.monotonic() < deadline, server.output
                time.sleep(0.05)
            yield server
        finally:
            with suppress(psutil.Error):  # A background compile would go on without the server.
                for child in psutil.Process(process.pid).children():
                    child.kill()
            process.kill()
            process.wait()


def run_pim(*arguments, port=None, **settings):
    """`with run_pim("app", log) as server`, or any other command that takes --port and --no-browser."""
    port = port or free_port()
    return serve([*PIM, *arguments, "--port", port, "--no-browser"], port, **settings)


def run_script(script, **settings):
    """`streamlit run script`, with the project's configuration."""
    port = free_port()
    command = [sys.executable, "-m", "streamlit", "run", script, "--server.port", port, "--server.headless", "true"]
    return serve(command, port, cwd=ROOT, **settings)


def _answers(port):
    """Under a base path, the answer is "not found"."""
    connection = HTTPConnection("127.0.0.1", port, timeout=5)
    with suppress(OSError):
        connection.request("GET", "/_stcore/health")
        return connection.getresponse().status < 500
    return False


def is_admitted(server, host, path=""):
    """Whether a browser that knows the app by this name gets its WebSocket."""
    headers = {"Host": host, "Origin": f"http://{host}", "Connection": "Upgrade", "Upgrade": "websocket"}
    headers |= {"Sec-WebSocket-Version": "13", "Sec-WebSocket-Key": "A" * 22 + "=="}
    with closing(HTTPConnection(server.url.removeprefix("http://"))) as connection:
        connection.request("GET", f"{path}/_stcore/stream", headers=headers)
        return connection.getresponse().status == 101


@contextmanager
def chromium():
    """The Chromium on PATH, or else Playwright's own. The headless shell needs half the CPU time for a new visitor."""
    expect.set_options(timeout=PATIENCE * 1000)
    path = next(filter(None, map(shutil.which, ("chromium-headless-shell", "chromium", "google-chrome"))), None)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


def new_visitor(browser, **settings):
    """A tab in a profile of its own."""
    context = browser.new_context(**{"viewport": SCREEN} | settings)
    context.set_default_timeout(PATIENCE * 1000)
    return context.new_page()


def leave(context):
    """Chromium may never finish closing a profile in which a page is just being loaded, so that is settled first."""
    for page in context.pages:
        with suppress(Error):  # the load that was under way has won
            page.goto("about:blank", wait_until="commit")
    context.close()


def upload(page, file, menu="Upload log"):
    """Give a file to an upload menu, by default the header's. The menu of the last upload has to close first."""
    field = page.get_by_test_id("stPopoverBody").locator("input[type=file]")
    expect(field).to_have_count(0)
    page.get_by_role("button", name=menu).click()
    field.set_input_files(file)


def type_into(box, text):
    """Replace a box's text key by key. Playwright's `fill` presses no keys, so it works where typing does not."""
    box.click()
    box.press("ControlOrMeta+a")
    box.press_sequentially(str(text))


def set_slider(page, name, value):
    """Set "Percentile" or "Top k" on the Explore page, and wait for the finished picture."""
    box = page.get_by_role("spinbutton", name=name)
    type_into(box, value)
    box.press("Enter")
    wait_for_model(page)


def wait_for_model(page):
    """Wait until the Explore page has answered the last slider move, overlay included."""
    failure = page.get_by_test_id("stException")
    expect(page.locator('.sliders[aria-busy="false"]').or_(failure).first).to_be_attached()
    assert failure.all_inner_texts() == []
    expect(page.locator('.st-key-picture .viewer[aria-busy="false"] .node').first).to_be_attached()

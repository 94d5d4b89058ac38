"""Drive the system's Firefox by WebDriver BiDi, with real clicks and keys. Playwright needs a patched Firefox."""

import json
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import pytest
from websockets.sync.client import connect

from tests.browser import PATIENCE, SCREEN, eventually

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
KEYS = {"Enter": "\ue007", "End": "\ue010", "Home": "\ue011", "ArrowLeft": "\ue012", "ArrowRight": "\ue014"}

_HELPERS = """
const all = (selector, root = document) => [
    ...root.querySelectorAll(selector),
    ...[...root.querySelectorAll("*")].flatMap((host) => (host.shadowRoot ? all(selector, host.shadowRoot) : [])),
];
const named = (selector, text) => all(selector).find((element) => element.textContent.trim() === text);
const centre = (element) => {
    const box = element && !element.disabled && element.getBoundingClientRect();
    return box?.width ? { x: Math.round(box.x + box.width / 2), y: Math.round(box.y + box.height / 2) } : null;
};
// A click on a node that is still gliding would land where the node was.
const restingCentre = async (element) => {
    const before = JSON.stringify(centre(element));
    await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
    const glides = element?.closest("svg")?.getAnimations({ subtree: true }).length;
    return !glides && before === JSON.stringify(centre(element)) ? centre(element) : null;
};
"""


class Tab:
    """Expressions are JavaScript, with `all(selector)`, which enters shadow roots, and `named(selector, text)`."""

    def __init__(self, socket):
        self._socket, self._ids, self.errors = socket, count(), []
        self._send("session.new", capabilities={})
        self._send("session.subscribe", events=["log.entryAdded"])
        self._context = self._send("browsingContext.create", type="tab")["context"]
        self._send("browsingContext.setViewport", context=self._context, viewport=SCREEN)

    def _send(self, method, **params):
        number = next(self._ids)
        self._socket.send(json.dumps({"id": number, "method": method, "params": params}))
        while (message := json.loads(self._socket.recv(PATIENCE))).get("id") != number:
            if message.get("params", {}).get("type") == "javascript":
                self.errors.append(message["params"]["text"])
        assert message["type"] == "success", message
        return message["result"]

    def goto(self, url):
        self._send("browsingContext.navigate", context=self._context, url=url, wait="complete")

    def value(self, expression):
        script = f"{{ {_HELPERS} Promise.resolve({expression}).then((value) => JSON.stringify(value ?? null)) }}"
        answer = self._send("script.evaluate", expression=script, target={"context": self._context}, awaitPromise=True)
        assert answer["type"] == "success", answer
        return json.loads(answer["result"]["value"])

    def wait_for(self, expression):
        return eventually(lambda: self.value(expression), expression)

    def click(self, element, dragged_by=0):
        at = self.wait_for(f"restingCentre({element})")
        drag = [{"type": "pointerMove", **at, "x": at["x"] + dragged_by, "duration": 200}] if dragged_by else []
        press, release = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        self._act("pointer", [{"type": "pointerMove", **at}, press, *drag, release])

    def press(self, *keys):
        self._act("key", [{"type": kind, "value": KEYS.get(key, key)} for key in keys for kind in ("keyDown", "keyUp")])

    def choose_file(self, element, path):
        self.wait_for(f"Boolean({element})")
        script = {"expression": f"{{ {_HELPERS} {element} }}", "target": {"context": self._context}}
        found = self._send("script.evaluate", **script, awaitPromise=False)["result"]
        self._send("input.setFiles", context=self._context, element={"sharedId": found["sharedId"]}, files=[str(path)])

    def _act(self, device, actions):
        source = {"type": device, "id": device, "actions": actions}
        self._send("input.performActions", context=self._context, actions=[source])


@contextmanager
def firefox_tab():
    """An uncaught script error in it fails the test."""
    if not FIREFOX:
        pytest.skip("Firefox is not installed")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [FIREFOX, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0"]
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        try:
            notice = Path(profile, "WebDriverBiDiServer.json")
            server = json.loads(eventually(lambda: notice.exists() and notice.read_text(), "Firefox to start"))
            with connect(f"ws://127.0.0.1:{server['ws_port']}/session", proxy=None, ping_interval=None) as socket:
                tab = Tab(socket)
                yield tab
                assert tab.errors == []
        finally:
            process.kill()
            process.wait()

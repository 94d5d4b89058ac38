"""Opening the app from Python. It runs in a process of its own, and gets the events through a pipe."""

import os
import pickle
import subprocess
import sys
import threading
import webbrowser
from pathlib import Path
from typing import Any

from pim.base import network
from pim.base.errors import InputError
from pim.log.event_log import EventLog
from pim.log.writing import log_csv


class App:
    """A running app. It ends with `stop()`, or with the Python process that started it."""

    def __init__(self, url: str, process: "subprocess.Popen[bytes]") -> None:
        self.url, self._process = url, process

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()

    def _repr_html_(self) -> str:
        return f'PIM Explorer is running at <a href="{self.url}" target="_blank">{self.url}</a>'

    def __repr__(self) -> str:
        return f"<PIM Explorer at {self.url}>"


def explore(log_or_frame: Any, port: int | None = None, open_browser: bool = True) -> App:
    """Open the app on a log or a DataFrame, for this machine alone. No copy of the events is written to disk.

    It returns once the app answers. A script that has reached its end waits for Ctrl+C, unless it has called `stop`.

    >>> app = pim.explore(log, open_browser=False)  # doctest: +ELLIPSIS
    PIM Explorer is running at http://127.0.0.1:...
    >>> app.stop()
    """
    if isinstance(log_or_frame, EventLog):
        name, events = log_or_frame.name, log_csv(log_or_frame)  # Our own CSV reads back as exactly this log.
    elif hasattr(log_or_frame, "columns"):
        name, events = "DataFrame", log_or_frame
    else:
        raise TypeError(f"Expected a pim.EventLog or a DataFrame, not a {type(log_or_frame).__name__}.")
    port = network.free_port(network.LOOPBACK, port)
    command = [sys.executable, "-m", "pim.ui.piped", str(port), str(os.getpid())]
    pipe = subprocess.PIPE
    process = subprocess.Popen(command, stdin=pipe, stdout=pipe, cwd=Path(__file__).parents[2])
    assert process.stdin and process.stdout
    with process.stdin:
        pickle.dump((name, events), process.stdin)
    if not process.stdout.readline():
        raise InputError("The app did not start; its error output says why.")
    threading.Thread(target=process.stdout.read, daemon=True).start()  # A full pipe would stall the app.
    app = App(network.own_url(network.LOOPBACK, port), process)
    if not hasattr(sys, "ps1"):  # Only a prompt or a notebook has that.
        print(f"PIM Explorer is running at {app.url} (Ctrl+C stops it)", flush=True)
        threading.Thread(target=process.wait).start()
    if open_browser:
        webbrowser.open(app.url)
    return app

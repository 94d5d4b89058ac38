"""The process behind `pim.explore`: `python -m pim.ui.piped PORT PARENT`, with the events on standard input."""

import os
import pickle
import sys
import threading
import time
from contextlib import suppress

import psutil

from pim.session.hosting import HOSTING
from pim.session.sources import Source
from pim.ui import server


def _end_with(parent: int) -> None:
    with suppress(psutil.NoSuchProcess):
        while psutil.Process(parent).status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(0)


if __name__ == "__main__":
    port, parent = map(int, sys.argv[1:])
    name, events = pickle.load(sys.stdin.buffer)
    HOSTING.files = {"data": Source(name, events, "data")}
    threading.Thread(target=_end_with, args=[parent], daemon=True).start()
    server.serve(None, port, open_browser=False)

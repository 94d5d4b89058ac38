"""A TCP relay on loopback, for cutting a browser's real connection to a server."""

import socket
import threading
from contextlib import suppress


class Cable:
    def __init__(self, server_port):
        self._server_port, self._ends = server_port, []
        self._is_cut, self._carries = False, threading.Event()
        self._carries.set()
        self._lets_requests_pass = False
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def stall(self, answers_only=False):
        """Nothing passes, and neither side is told."""
        self._lets_requests_pass = answers_only
        self._carries.clear()

    def cut(self):
        self._is_cut = True
        while self._ends:
            _hang_up(self._ends.pop())
        self._carries.set()

    def mend(self):
        self._is_cut = False
        self._carries.set()

    def close(self):
        self.cut()
        _hang_up(self._listener)

    def _accept(self):
        with suppress(OSError):
            while True:
                near, far = self._listener.accept()[0], socket.socket()
                if self._is_cut or far.connect_ex(("127.0.0.1", self._server_port)):
                    _hang_up(near, far)
                    continue
                self._ends += near, far
                for way in ((near, far, True), (far, near, False)):
                    threading.Thread(target=self._carry, args=way, daemon=True).start()

    def _carry(self, source, target, is_request):
        with suppress(OSError):
            while data := source.recv(65536):
                if not (is_request and self._lets_requests_pass):
                    self._carries.wait()
                target.sendall(data)
        _hang_up(source, target)


def _hang_up(*ends):
    for end in ends:
        with suppress(OSError):
            end.shutdown(socket.SHUT_RDWR)
        end.close()

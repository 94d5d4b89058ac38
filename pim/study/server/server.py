"""Serves a study to its participants."""

import socket
import threading

import uvicorn
from starlette.middleware.trustedhost import TrustedHostMiddleware

from pim.base.network import LOOPBACK, THIS_MACHINE, PublicUrl, free_port, own_url, shared_url
from pim.study.server.entry import HEADERS, INVITATION, participants_app
from pim.study.storage import Study


class StudyServer:
    """A server that listens from the moment it is made. Without a `host`, only this machine can connect to it."""

    def __init__(self, study: Study, host: str | None, port: int, public: PublicUrl | None = None) -> None:
        _ = study.logs  # a damaged study is refused here, not in front of the room
        address = LOOPBACK if host is None else host
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        study.remember_address(host, free_port(address, port))
        self._socket = socket.create_server((address, port), family=family, backlog=1024)
        base = public.path if public else ""
        self.own_url = own_url(address, port) + base
        self.shared_url = str(public) if public else shared_url(address, port)
        self.invitation_url = self.own_url + INVITATION
        app = participants_app(study, self.shared_url, base)
        if host is None:
            names = [*THIS_MACHINE, public.host] if public else THIS_MACHINE
            app.add_middleware(TrustedHostMiddleware, allowed_hosts=names)  # no web site can pose as this machine
        settings = uvicorn.Config(
            app, headers=HEADERS, ws="none", log_config=None, access_log=False, timeout_graceful_shutdown=3
        )
        self._server = uvicorn.Server(settings)
        self._thread = threading.Thread(target=self.run, daemon=True)

    def run(self) -> None:
        self._server.run([self._socket])

    def start(self) -> None:
        """Run in a background thread."""
        self._thread.start()

    def stop(self) -> None:
        self._server.should_exit = True
        self._thread.join()
        self._socket.close()

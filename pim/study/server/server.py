"""Serving a study to its participants."""

import socket
import threading

import uvicorn
from starlette.middleware.trustedhost import TrustedHostMiddleware

from pim.base.network import LOOPBACK, THIS_MACHINE, free_port, own_url, shared_url
from pim.study.server.entry import HEADERS, INVITATION, participants_app
from pim.study.storage import Study

DEFAULT_PORT = 8700  # fixed, so that the participants' link outlives a restart


class StudyServer:
    """Listens from the moment it is made. Without a `host`, only this machine can connect."""

    def __init__(self, study: Study, host: str | None, port: int) -> None:
        _ = study.logs  # a damaged study is refused here, not in front of the room
        address = LOOPBACK if host is None else host
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        self._socket = socket.create_server((address, free_port(address, port)), family=family, backlog=1024)
        self.own_url, self.shared_url = own_url(address, port), shared_url(address, port)
        self.invitation_url = self.own_url + INVITATION
        app = participants_app(study, self.shared_url)
        if host is None:
            app.add_middleware(TrustedHostMiddleware, allowed_hosts=THIS_MACHINE)  # no web site can pose as it
        settings = uvicorn.Config(
            app, headers=HEADERS, ws="none", log_config=None, access_log=False, timeout_graceful_shutdown=3
        )
        self._server = uvicorn.Server(settings)
        self._thread = threading.Thread(target=self.run, daemon=True)

    def run(self) -> None:
        self._server.run([self._socket])

    def start(self) -> None:
        """Run beside the caller."""
        self._thread.start()

    def stop(self) -> None:
        self._server.should_exit = True
        self._thread.join()
        self._socket.close()

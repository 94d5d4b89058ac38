"""Ports and addresses for a server on this machine."""

import errno
import re
import socket
from typing import NamedTuple

import psutil

from pim.base.errors import InputError
from pim.base.wording import quoted

LOOPBACK = "127.0.0.1"
THIS_MACHINE = (LOOPBACK, "localhost", "::1")
EVERY_ADDRESS = ("0.0.0.0", "::")
VIRTUAL_ADAPTERS = ("br", "docker", "tun", "utun", "vbox", "veth", "virbr", "vmnet", "wg")  # as their names start
DEFAULT_PORTS = range(8501, 8601)
_PUBLIC_URL = re.compile(
    r"(?P<origin>https?://(?P<host>[\w.-]+|\[[\da-f:]+\])(:\d{1,5})?)(?P<path>(/[\w~-][\w.~-]*)*)/?", re.ASCII | re.I
)


class PublicUrl(NamedTuple):
    """Where visitors reach a server that stands behind a reverse proxy."""

    origin: str
    host: str
    path: str  # empty, or with a slash before it and none after it

    @classmethod
    def parse(cls, text: str) -> "PublicUrl":
        if not (found := _PUBLIC_URL.fullmatch(text)):
            raise InputError(f"--public-url needs an address such as https://example.org/mining, not {quoted(text)}.")
        return cls(found["origin"].lower(), found["host"].lower().strip("[]"), found["path"])

    def __str__(self) -> str:
        return f"{self.origin}{self.path}/"


def free_port(host: str, wanted: int | None) -> int:
    """Return the port that is wanted, or else the first free one of the default ports."""
    if not host:
        raise InputError("--host needs an address of this machine, or 0.0.0.0 for all of them.")
    for port in [wanted] if wanted else DEFAULT_PORTS:
        try:
            socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
        except (OSError, TypeError) as error:  # the second is for a name that cannot be encoded
            if getattr(error, "errno", None) != errno.EADDRINUSE:
                raise InputError(
                    f"This machine cannot serve on {host}, port {port}: check --host and --port."
                ) from error
        else:
            return port
    raise InputError(f"Port {port} is in use, so choose another with --port.")


def own_url(host: str, port: int) -> str:
    return _url(LOOPBACK if host in EVERY_ADDRESS else host, port)


def shared_url(host: str, port: int) -> str:
    """Return the address at which others on the network find a server that listens on `host`."""
    return _url(network_address() if host in EVERY_ADDRESS else host, port)


def network_address() -> str:
    """Return the address that a room is most likely to reach, or this machine's name if it is on no network."""
    return next(iter(network_addresses()), socket.gethostname())


def network_addresses() -> list[str]:
    """Return the IPv4 addresses of the adapters that are up, with those of containers and tunnels last."""
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    adapters = sorted(psutil.net_if_addrs().items(), key=lambda item: item[0].lower().startswith(VIRTUAL_ADAPTERS))
    return [
        found.address
        for name, addresses in adapters
        for found in addresses
        if name in up and found.family == socket.AF_INET and not found.address.startswith(("127.", "169.254."))
    ]


def _url(host: str, port: int) -> str:
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"

"""Running the app from the command line, whatever the working folder."""

import os
import signal
import threading
import time
import tomllib
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import Any

import click
from starlette.datastructures import Headers
from starlette.middleware import Middleware
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from streamlit import App, runtime
from streamlit.web.server.starlette.starlette_websocket import is_host_allowed

from pim.base import network
from pim.compiling import draw_a_first_picture

BASE_PATH_VARIABLE = "STREAMLIT_SERVER_BASE_URL_PATH"
OTHER_HOST = (
    "PIM Explorer does not answer to this host name, so that no web site can pose as the machine that it runs on. "
    "To offer it under this name, start it with --public-url and this address, or with --host for a room."
)


def app_folder() -> Path:
    """Return the folder with app.py and pages/: inside an installed package, or beside the package in a checkout."""
    package = Path(__file__).parents[1]
    return package / "web" if (package / "web" / "app.py").exists() else package.parent


def serve(host: str | None, port: int | None, public: network.PublicUrl | None = None, *, open_browser: bool) -> None:
    """Serve until interrupted: to this machine alone, or with a `host` or a proxy to whoever can reach those."""
    address = network.LOOPBACK if host is None else host
    port = network.free_port(address, port)
    path = (public and public.path) or f"/{os.environ.get(BASE_PATH_VARIABLE, '').strip('/')}".rstrip("/")
    options = _project_options() | {
        "server.address": address,
        "server.port": port,
        "server.baseUrlPath": path,
        "server.headless": True,
        "logger.hideWelcomeMessage": True,
    }
    lines = [f"PIM Explorer is running at {network.own_url(address, port)}{path} (Ctrl+C stops it)"]
    if public:
        options["server.allowedHosts"] = [*network.THIS_MACHINE, public.host]
        options["server.corsAllowedOrigins"] = [public.origin]
        lines.append(f"Address to share: {public._replace(path=path)}")
    elif host is not None:
        lines.append(f"Address to share: {network.shared_url(address, port)}{path}")
        others = network.network_addresses()[1:] if address in network.EVERY_ADDRESS else []
        lines += [f"If the room is on another network: {network.shared_url(other, port)}{path}" for other in others]
    if host is not None:
        options["server.allowedHosts"] = ["*"]  # A room may know this machine by any of its names.
    if public or host is not None:
        options["client.showErrorDetails"] = "none"  # A traceback would show visitors the server's paths.
    threading.Thread(target=draw_a_first_picture, daemon=True).start()  # The kernels load while the browser opens.
    opened = network.own_url(address, port) + path if open_browser else None
    threading.Thread(target=_announce, args=[lines, opened], daemon=True).start()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # uvicorn raises it again once it has stopped
    with suppress(KeyboardInterrupt):
        App(app_folder() / "app.py", middleware=[Middleware(_explaining_other_hosts)]).run(config=options)


def _explaining_other_hosts(app: ASGIApp) -> ASGIApp:
    """Streamlit refuses the connection of a page under a host name that is not allowed, which would stay blank."""

    async def answer(scope: Scope, receive: Receive, send: Send) -> None:
        is_refused = scope["type"] == "http" and not is_host_allowed(Headers(scope=scope).get("host"))
        await (PlainTextResponse(OTHER_HOST, 403) if is_refused else app)(scope, receive, send)

    return answer


def _project_options() -> dict[str, Any]:
    """Return our settings of Streamlit as flags, so that a configuration in the working folder cannot undo them."""
    sections = tomllib.loads((app_folder() / ".streamlit" / "config.toml").read_text("utf-8"))
    return {f"{section}.{name}": value for section, options in sections.items() for name, value in options.items()}


def _announce(lines: list[str], url_to_open: str | None) -> None:
    while not runtime.exists() or runtime.get_instance().state is runtime.RuntimeState.INITIAL:
        time.sleep(0.05)
    click.echo("\n".join(lines))
    if url_to_open:
        webbrowser.open(url_to_open)

"""Running the app from the command line, whatever the working folder."""

import threading
import time
import tomllib
import webbrowser
from pathlib import Path
from typing import Any

import click
from streamlit import runtime
from streamlit.web import bootstrap

from pim.base import network
from pim.ui import kernel_loading


def app_folder() -> Path:
    """Where app.py, pages/ and .streamlit/ are: inside an installed package, or beside the package in a checkout."""
    package = Path(__file__).parents[1]
    return package / "web" if (package / "web" / "app.py").exists() else package.parent


def serve(host: str | None, port: int | None, *, open_browser: bool) -> None:
    """Serve until interrupted: to this machine alone, or with a `host` to whoever can reach it."""
    address = network.LOOPBACK if host is None else host
    port = network.free_port(address, port)
    options = _project_options() | {
        "server.address": address,
        "server.port": port,
        "server.headless": True,
        "logger.hideWelcomeMessage": True,
    }
    if host is None:
        options["server.allowedHosts"] = list(network.THIS_MACHINE)  # so that no web site can pose as this machine
    else:
        options["client.showErrorDetails"] = "none"  # a traceback would show visitors the server's paths
    bootstrap.load_config_options(options)
    kernel_loading.start()
    threading.Thread(target=_announce, args=[address, port, host is not None, open_browser], daemon=True).start()
    bootstrap.run(str(app_folder() / "app.py"), False, [], options)


def _project_options() -> dict[str, Any]:
    """As flags, so that a configuration in the working folder cannot undo them."""
    sections = tomllib.loads((app_folder() / ".streamlit" / "config.toml").read_text("utf-8"))
    return {f"{section}.{name}": value for section, options in sections.items() for name, value in options.items()}


def _announce(address: str, port: int, shared: bool, open_browser: bool) -> None:
    while not runtime.exists() or runtime.get_instance().state is runtime.RuntimeState.INITIAL:
        time.sleep(0.05)
    click.echo(f"PIM Explorer is running at {network.own_url(address, port)} (Ctrl+C stops it)")
    if shared:
        click.echo(f"Address to share: {network.shared_url(address, port)}")
        for other in network.network_addresses()[1:] if address in network.EVERY_ADDRESS else ():
            click.echo(f"If the room is on another network: {network.shared_url(other, port)}")
    if open_browser:
        webbrowser.open(network.own_url(address, port))

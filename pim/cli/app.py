"""`pim app`: serve the Streamlit app."""

from pathlib import Path

import click


@click.command("app")
@click.argument("logs", nargs=-1, type=click.Path(path_type=Path), metavar="[LOG_OR_FOLDER]...")
@click.option("--port", type=click.IntRange(1, 65535), help="Default: the first free one from 8501.")
@click.option("--host", help="Share the app with a room on this address; 0.0.0.0 stands for all of them.")
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
def command(logs: tuple[Path, ...], port: int | None, host: str | None, no_browser: bool) -> None:
    """Open the app on the first of these logs, or on a sample. A folder is a menu of logs."""
    from pim.ui import server
    from pim.ui.hosting import HOSTING
    from pim.ui.sources import file_sources

    HOSTING.files, HOSTING.shared = file_sources(logs), host is not None
    server.serve(host, port, open_browser=not no_browser)

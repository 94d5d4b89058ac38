"""`pim app`: serve the Streamlit app."""

from dataclasses import replace
from pathlib import Path

import click

from pim.base.errors import InputError
from pim.base.network import PublicUrl
from pim.cli.log_options import settings_options
from pim.cli.serving import public_url_option
from pim.session.settings import Settings


@click.command("app")
@click.argument("logs", nargs=-1, type=click.Path(path_type=Path), metavar="[LOG_OR_FOLDER]...")
@click.option("--port", type=click.IntRange(1, 65535), help="Default: the first free one from 8501.")
@click.option("--host", help="Share the app with a room on this address; 0.0.0.0 stands for all of them.")
@public_url_option
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@settings_options
def command(
    logs: tuple[Path, ...],
    settings: Settings,
    port: int | None,
    host: str | None,
    public: PublicUrl | None,
    no_browser: bool,
) -> None:
    """Open the app on the first of these logs, or on a sample. A folder is a menu of logs.

    The reading options and --settings apply to each of them.
    """
    from pim.session.hosting import HOSTING, OPENING
    from pim.session.sources import file_sources
    from pim.ui import server

    saved = click.get_current_context().params["settings"] is not None
    if not logs and (saved or settings != Settings()):
        raise InputError("Reading options and --settings apply to the logs that are named, so name one.")
    HOSTING.files, HOSTING.shared = file_sources(logs), host is not None or public is not None
    HOSTING.settings = settings if saved else replace(settings, sliders=OPENING.sliders)
    server.serve(host, port, public, open_browser=not no_browser)

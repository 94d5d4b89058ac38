"""What the commands that start a server have in common."""

import click

from pim.base.network import PublicUrl

public_url_option = click.option(
    "--public-url",
    "public",
    metavar="URL",
    callback=lambda _context, _option, text: None if text is None else PublicUrl.parse(text),
    help="The address that visitors use behind a reverse proxy, such as https://example.org/mining.",
)

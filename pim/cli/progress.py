"""Progress on standard error, for work that takes a while."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import click

from pim.base.progress import Progress

BAR_DELAY, LINE_INTERVAL = 1.0, 5.0  # seconds


@contextmanager
def late_progress(label: str, also_redirected: bool = False) -> Iterator[Progress]:
    """Show a progress bar on a terminal. A file or a pipe gets nothing, or a line now and then."""
    said = time.monotonic()
    bar = click.progressbar(length=100, label=label, file=sys.stderr, show_eta=False)
    with ExitStack() as shown:

        def progress(share: float) -> None:
            nonlocal said
            if not sys.stderr.isatty():
                if also_redirected and time.monotonic() - said >= LINE_INTERVAL:
                    said = time.monotonic()
                    click.echo(f"{label}: {share:.0%}", err=True)
            elif time.monotonic() - said >= BAR_DELAY:
                if not bar.entered:
                    shown.enter_context(bar)
                bar.update(round(100 * share) - bar.pos)

        yield progress

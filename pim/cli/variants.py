"""`pim variants`: reduce a log to its variant table, on this machine or in Spark."""

from functools import partial
from pathlib import Path

import click

from pim.base.errors import InputError
from pim.cli.log_options import LogSettings, announced, open_log, source_options


@click.command("variants")
@partial(source_options, mines=False)
@click.option("-o", "--output", metavar="FILE.parquet", type=Path, required=True, help="Where to write the table.")
@click.option("--spark", "master", metavar="MASTER", help="Let Apache Spark do the work, such as 'local[*]' or yarn.")
def command(path: Path, settings: LogSettings, output: Path, master: str | None) -> None:
    """Write a log's variants and their counts: a small file that opens like the log."""
    from pim.base.wording import counted
    from pim.log.reading.large.spark import read_in_spark
    from pim.log.reading.large.variant_table import write_variant_table

    _check_output(output)
    log = read_in_spark(path, settings.reading, path.name, master) if master else None
    if master and not log:
        click.echo("note: Spark takes event logs in Parquet and CSV, so this one is read here.", err=True)
    log = announced(log, settings) if log else open_log(path, settings, variants_suffice=not settings.filters)
    write_variant_table(log, output)
    variants = log.variants
    sizes = f"{counted(variants.case_count, 'case')} and {counted(variants.event_count, 'event')}"
    click.echo(f"Wrote {output}: {counted(len(variants), 'variant')} of {sizes}", err=True)


def _check_output(output: Path) -> None:
    """Refuse before the work, not after it."""
    if output.suffix.lower() != ".parquet":
        raise InputError(f"A variant table is a Parquet file: let the name {output.name} end in .parquet.")
    if not output.parent.is_dir():
        raise InputError(f"Cannot write {output}: there is no folder {output.parent}.")
    if output.is_dir():
        raise InputError(f"Cannot write {output}: it is a folder.")

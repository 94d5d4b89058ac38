"""`pim inspect`: what is in a log, and how it was read."""

import json
from functools import partial
from typing import TYPE_CHECKING

import click

from pim.cli.log_options import log_options

if TYPE_CHECKING:
    from pim.log.event_log import EventLog


@click.command("inspect")
@partial(log_options, mines=False)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def command(log: "EventLog", as_json: bool) -> None:
    """Show the size, the columns and the most frequent variants of a log."""
    from pim.base.wording import named, one_line, share

    variants = log.variants
    sizes = {
        "cases": variants.case_count,
        "events": variants.event_count,
        "activities": len(variants.activities),
        "variants": len(variants),
    }
    top = [(variants.trace(variant), count) for variant, count in enumerate(variants.counts[:50].tolist())]
    if as_json:
        top_variants = [{"activities": trace, "cases": count} for trace, count in top]
        click.echo(
            json.dumps({**sizes, "columns": dict(log.columns), "notes": log.notes, "top_variants": top_variants})
        )
        return
    click.echo(log.name)
    for label, size in sizes.items():
        click.echo(f"  {label:<16}{size:,}")
    click.echo("Columns")
    for role, names in log.columns.items():
        if names:
            click.echo(f"  {role:<16}{named(names if isinstance(names, tuple | list) else [str(names)])}")
    click.echo("Most frequent variants")
    for trace, count in top[:10]:
        steps = one_line(" → ".join(trace[:12])) + (" …" if len(trace) > 12 else "")
        click.echo(f"  {count:>9,} {share(count, variants.case_count):>6}  {steps or '(no events)'}")

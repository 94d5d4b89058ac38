"""The `pim` command: one module for each subcommand, imported only when it is asked for."""

import importlib
import os
import sys
from functools import cache
from typing import Any

import click

from pim.base.errors import InputError
from pim.base.files import NO_ROOM
from pim.cli.environment import check_address_space, prepare_output
from pim.cli.interrupts import safe_interrupts
from pim.cli.overwriting import guarded

# The summaries stand here, so that `pim --help` imports none of the commands.
COMMANDS = {
    "app": "Open the app on these logs, or on a sample.",
    "inspect": "Show a log's size, columns and most frequent variants.",
    "discover": "Discover a model, and measure how well it and the log agree.",
    "check": "Measure how well a log and your own model agree.",
    "cohorts": "Compare two groups of cases on one model.",
    "rule": "Check a rule between two activities, such as a time limit.",
    "sweep": "Try many slider positions, and recommend one.",
    "compare": "Measure PIM beside other miners.",
    "variants": "Write a log's variants as a small file that opens like the log.",
    "study": "Let people judge the models of several miners, blind.",
}


@cache
def _command(name: str) -> click.Command:
    return guarded(importlib.import_module(f"pim.cli.{name}").command)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _command(cmd_name) if cmd_name in COMMANDS else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        prepare_output()
        if not args or args[0] not in (*COMMANDS, "--help", "-h", "--version"):
            args = ["app", *args]
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        try:
            check_address_space()
            with safe_interrupts():
                return super().invoke(ctx)
        except InputError as error:
            message = str(error)
        except MemoryError:
            message = "There is too little memory for this log; try a lower --top-k, or a part of the log."
        click.echo(f"pim: {message}", err=True)
        raise click.exceptions.Exit(2)

    def main(self, *arguments: Any, **options: Any) -> Any:
        try:
            return super().main(*arguments, **options)
        except OSError as error:
            if error.errno not in NO_ROOM:
                raise
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python would try again as it ends.
            click.echo("pim: The disk is full, so the output is incomplete.", err=True)
            sys.exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="pim-explorer")
def main() -> None:
    """Discover process models with the Probabilistic Inductive Miner. With no command, open the app."""

"""The `pim` command: one module for each subcommand, imported only when it is asked for."""

import importlib

import click

from pim.base.errors import InputError
from pim.cli.environment import check_address_space, survive_narrow_encodings

COMMANDS = ("app", "inspect", "discover", "check", "cohorts", "sweep", "compare", "variants", "study")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return importlib.import_module(f"pim.cli.{cmd_name}").command if cmd_name in COMMANDS else None

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        survive_narrow_encodings()
        if not args or args[0] not in (*COMMANDS, "--help", "-h", "--version"):
            args = ["app", *args]
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        try:
            check_address_space()
            return super().invoke(ctx)
        except InputError as error:
            message = str(error)
        except MemoryError:
            message = "There is too little memory for this log; try a lower --top-k, or a part of the log."
        click.echo(f"pim: {message}", err=True)
        raise click.exceptions.Exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="pim-explorer")
def main() -> None:
    """Discover process models with the Probabilistic Inductive Miner. With no command, open the app."""

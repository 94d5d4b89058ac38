"""No output of any command may replace one of its inputs."""

import functools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from pim.base.errors import InputError

OUTPUTS = ("output", "outputs")  # A path in any other parameter is an input.


def guarded(command: click.Command) -> click.Command:
    """Have a command, and each of its subcommands, check its paths before it starts."""
    for subcommand in command.commands.values() if isinstance(command, click.Group) else ():
        guarded(subcommand)
    run = command.callback
    assert run

    @functools.wraps(run)
    def check_and_run(**given: Any) -> Any:
        inputs = list(_paths([value for name, value in given.items() if name not in OUTPUTS]))
        for output in _paths([given.get(name) for name in OUTPUTS]):
            if any(_would_change(output, each) for each in inputs):
                raise InputError(f"Writing {output} would replace an input of this command; choose another name.")
        return run(**given)

    command.callback = check_and_run
    return command


def _paths(value: object) -> Iterator[Path]:
    if isinstance(value, Path):
        yield value
    for item in value if isinstance(value, list | tuple) else ():
        yield from _paths(item)


def _would_change(output: Path, read: Path) -> bool:
    """A folder of Parquet files is one log, so a file that is written into it changes it too."""
    if read.is_dir() and any(read.rglob("*.parquet")):
        return output.resolve().is_relative_to(read.resolve())
    return read.exists() and output.exists() and output.samefile(read)

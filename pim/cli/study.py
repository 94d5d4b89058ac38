"""`pim study`: make a user study, serve it to participants, and read its results."""

import json
import shlex
import sys
import webbrowser
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pim.base.errors import InputError
from pim.base.network import PublicUrl
from pim.base.wording import counted
from pim.cli.log_options import open_log, source_options, warn_of_many_activities
from pim.cli.serving import public_url_option
from pim.session.settings import Settings

if TYPE_CHECKING:
    from pim.study.definition import StudyLog
    from pim.study.freezing import Plan
    from pim.study.results import LogResults

_folder = click.argument("folder", type=click.Path(path_type=Path))


@click.group("study")
def command() -> None:
    """Let people judge the models of several miners, blind."""


@command.command()
@_folder
@source_options
@click.argument("more", nargs=-1, type=click.Path(path_type=Path), metavar="[LOG]...")
@click.option("--no-sliders", is_flag=True, help="Leave out the slider task.")
@click.option(
    "--top-activities", "top", type=click.IntRange(2), metavar="N", help="Keep so many activities of each log."
)
def new(
    folder: Path, path: Path, more: tuple[Path, ...], settings: Settings, no_sliders: bool, top: int | None
) -> None:
    """Freeze the models of PIM, IMf and Split Miner for these logs into FOLDER, and print the passcode."""
    from pim.study.freezing import DEFAULT_RECIPES, Pim, Plan
    from pim.study.storage import check_vacant, create_study
    from pim.study.texts import Wording

    check_vacant(folder)
    sliders = settings.sliders
    recipes = Pim(sliders.percentile, sliders.top_k, refine=sliders.refine is True), *DEFAULT_RECIPES[1:]
    plans = [Plan(open_log(file, settings), recipes, not no_sliders).cut_to(top) for file in (path, *more)]
    for plan in plans:  # the rivals mine every activity, whatever PIM's top k
        warn_of_many_activities(plan.log, top, "--top-activities")
    logs = [_small_enough(plan, frozen) for plan, frozen in zip(plans, _freeze(plans), strict=True)]
    code = create_study(folder, logs, Wording())
    click.echo(f"Made a study of {counted(len(logs), 'log')} in {folder}.")
    _show_passcode(code)
    click.echo(f"To let a room take part: pim study serve {shlex.quote(str(folder))} --host 0.0.0.0")


def _freeze(plans: list["Plan"]) -> list["StudyLog"]:
    from pim.study.freezing import freeze

    with click.progressbar(length=100, label="Mining and drawing", file=sys.stderr, show_eta=False) as bar:
        return freeze(plans, lambda share: bar.update(round(100 * share) - bar.pos))


def _small_enough(plan: "Plan", frozen: "StudyLog") -> "StudyLog":
    """Warn of models that are too large. At a terminal, offer to cut the log."""
    from pim.study.size_check import too_large

    while found := too_large(frozen, len(plan.log.variants.activities)):
        click.echo(f"Warning: {found.warning}", err=True)
        if not _at_terminal():
            click.echo(f"--top-activities {found.activities} cuts the log for all miners alike.", err=True)
            break
        if not click.confirm(f"Cut the log to its top {found.activities} activities, for all miners?", True, err=True):
            break
        plan = plan.cut_to(found.activities)
        [frozen] = _freeze([plan])
    return frozen


def _at_terminal() -> bool:
    return sys.stdin.isatty() and sys.stderr.isatty()


@command.command()
@_folder
@click.option("--port", type=click.IntRange(1, 65535), help="Default: the study's last port, and at first 8700.")
@click.option("--host", help="Let a room take part on this address; 0.0.0.0 stands for all of them.")
@public_url_option
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
def serve(folder: Path, port: int | None, host: str | None, public: PublicUrl | None, no_browser: bool) -> None:
    """Serve the study in FOLDER to participants, and nothing else."""
    from pim.study.server.server import StudyServer
    from pim.study.storage import Study

    study = Study(folder)
    last_host, last_port = study.last_address
    server = StudyServer(study, host, port or last_port, public)
    click.echo(f"Running at {server.own_url} (Ctrl+C stops it)")
    if public or host is not None:
        click.echo(f"Address to share: {server.shared_url}")
    elif last_host:
        click.echo(f"Only this computer can take part. To reach the room as last time, add --host {last_host}.")
    click.echo(f"Link and QR code for a projector: {server.invitation_url}")
    click.echo("For progress and results, run `pim` and open this study on the Study page.")
    if not no_browser:
        webbrowser.open(server.own_url)
    with suppress(KeyboardInterrupt):
        server.run()


@command.command()
@_folder
def passcode(folder: Path) -> None:
    """Give the study in FOLDER a new passcode, and print it. The old one stops working."""
    from pim.study.storage import Study

    _show_passcode(Study(folder).new_passcode())


def _show_passcode(code: str) -> None:
    click.echo(f"Passcode: {code}")
    click.echo("Note it now, as it is not stored. It opens the texts, progress and results on the app's Study page.")


@command.command()
@_folder
@click.option("-o", "output", metavar="FILE.zip", type=click.Path(path_type=Path), help="Write tables and pictures.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def results(folder: Path, output: Path | None, as_json: bool) -> None:
    """Show the favourites, mean ranks and Friedman test for each log of the study in FOLDER."""
    from pim.study.results import log_results, summary
    from pim.study.storage import Study

    study = Study(folder)
    people = study.participants()
    if output:
        from pim.base.files import write_atomically
        from pim.study.archive import archive

        if output.suffix.lower() != ".zip":
            raise InputError(f"The tables and pictures come as one archive, so give -o a .zip file, not {output.name}.")
        write_atomically(output, archive(study, people))
    if as_json:
        click.echo(json.dumps(summary(study, people)))
        return
    finished = sum(person.finished for person in people)
    click.echo(f"{study.wording.title}: {counted(len(people), 'participant')}, {finished} finished")
    for log in log_results(study, people):
        click.echo("\n".join(["", *_report(log)]))


def _report(results: "LogResults") -> Iterator[str]:
    from pim.study.participant import PENS
    from pim.study.rank_tests import describe

    yield f"{results.log.name}: {counted(len(results.rankings), 'ranking')}"
    if not results.rankings:
        return
    width = max(map(len, results.names))
    yield f"  {'':{width}}  ranked first  mean rank  good marks  bad marks"
    for model, name in enumerate(results.names):
        good, bad = (results.marks(model, pen).total() for pen in PENS)
        yield f"  {name:{width}}  {results.favourites[model]:12}  {results.mean_ranks[model]:9.2f}  {good:10}  {bad:9}"
    yield f"  {results.verdict}"
    if results.friedman:
        yield f"  {describe(results.friedman)}"

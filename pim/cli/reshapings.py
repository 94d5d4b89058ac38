"""The activities that `pim sweep` suggests hiding or splitting."""

import shlex

import click

from pim.base.progress import Progress
from pim.base.wording import one_line, score
from pim.cli.progress import late_progress
from pim.discovery.miner import discover
from pim.evaluation.reshaping import Outcome, best_reshapings
from pim.log.variants import Variants
from pim.model.tree import ProcessTree
from pim.refinement import search_family
from pim.refinement.family import Family


def search(variants: Variants, top_k: int | None, refines: bool, known: Family | None) -> list[Outcome]:
    """Compare the models at the default percentile. `known` is the log's own family, if that has been searched."""

    def model_of(log: Variants, progress: Progress) -> ProcessTree:
        if not refines:
            return discover(log, top_k=top_k, progress=progress).tree
        return (known if known and log is variants else search_family(log, progress)).at(top_k=top_k)

    with late_progress("Trying to hide and split activities") as progress:
        return best_reshapings(variants, model_of, progress)


def show(outcomes: list[Outcome], top_k: int | None, refines: bool) -> None:
    """Print each reshaping with the flags that make `pim discover` give its model."""
    if outcomes:
        click.echo("Changes to the log that give a better model:")
    for outcome in outcomes:
        flags = [
            word for key, names in outcome.reshaping._asdict().items() for name in names for word in (f"--{key}", name)
        ]
        flags += ["--top-k", str(top_k)] * bool(top_k) + ["--refine" if refines else "--no-refine"]
        click.echo(f"  {outcome.describe()}")
        click.echo(
            f"    F-score {score(outcome.accuracy.f_score)}, {outcome.tree.size} nodes: {one_line(shlex.join(flags))}"
        )

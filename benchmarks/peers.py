"""Discovery, alignment and reading beside the fastest peers, Ebi and r4pm, both written in Rust.

To mine and align, each side has the variants ready in memory, and may use every core.
"""

import json
import os
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import geometric_mean

import pim
from benchmarks.measuring import header, in_turns, milliseconds, ratio, row
from benchmarks.public_logs import log_file, read_public
from pim.export.pnml import to_pnml
from pim.log.variants import Variants
from pim.model.graph import tree_graph
from pim.model.tree import ProcessTree

ALIGN_VARIANTS = "process_mining::conformance::case_centric::alignments::align_variants"
MOVE_COSTS = {"model_move_cost": 1, "log_move_cost": 1, "sync_move_cost": 0, "silent_move_cost": 0}


@contextmanager
def silenced() -> Iterator[None]:
    """Ebi prints its steps from Rust, which Python's own redirection does not catch."""
    sys.stdout.flush()
    original = os.dup(1)
    with Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), 1)
    try:
        yield
    finally:
        os.dup2(original, 1)
        os.close(original)


def ebi_split_miner(variants: Variants) -> Callable[[], str]:
    import ebi

    language = _stochastic_language(variants)
    return lambda: ebi.discover_non_stochastic_split_miner(language, "0.1", "0.4")


def ebi_imf(variants: Variants) -> Callable[[], str]:
    import ebi

    language = _stochastic_language(variants)
    return lambda: ebi.discover_non_stochastic_inductive_miner_infrequent(language, "0.2")


def _stochastic_language(variants: Variants) -> str:
    """Ebi's text format for variants and their shares."""
    lines = ["finite stochastic language", len(variants)]
    for variant, cases in enumerate(variants.counts.tolist()):
        trace = variants.trace(variant)
        lines += [f"{cases}/{variants.case_count}", len(trace), *trace]
    return "\n".join(map(str, lines)) + "\n"


def r4pm_aligner(variants: Variants, tree: ProcessTree) -> Callable[[], str]:
    """Exact alignments on our Petri net of the tree, with no limit on states. The call returns them as JSON."""
    import r4pm

    codes = {name: code for code, name in enumerate(variants.activities)}
    traces = [
        [[codes[name] for name in variants.trace(at)], cases] for at, cases in enumerate(variants.counts.tolist())
    ]
    with tempfile.TemporaryDirectory() as folder:
        log_file, net_file = Path(folder, "variants.json"), Path(folder, "model.pnml")
        log_file.write_text(json.dumps({"activities": variants.activities, "act_to_index": codes, "traces": traces}))
        net_file.write_bytes(to_pnml(tree))
        projection = r4pm.import_item("EventLogActivityProjection", str(log_file))
        net = r4pm.petri_net.import_pnml(str(net_file))
    arguments = json.dumps({"net": net, "projection": projection, "options": {"cost_fn": MOVE_COSTS}})
    return lambda: r4pm.call_binding(ALIGN_VARIANTS, arguments)


def r4pm_costs(alignments: str) -> dict[tuple[str, ...], int]:
    return {tuple(variant["activities"]): variant["result"]["Ok"]["cost"] for variant in json.loads(alignments)}


def align_anew(log: "pim.EventLog", tree: ProcessTree) -> "pim.Conformance":
    tree_graph.cache_clear()  # as for a model not seen before
    return pim.align(log, tree)


def discovery(names: Sequence[str]) -> None:
    def times(log: "pim.EventLog") -> list[float]:
        pim.discover(log, refine=False)
        with silenced():
            close_race = in_turns(partial(pim.discover, log, refine=False), ebi_split_miner(log.variants), rounds=15)
            return close_race + in_turns(ebi_imf(log.variants), rounds=1)

    header("Log", "pim.discover", "Ebi's Split Miner", "Ratio", "Ebi's IMf", "Ratio")
    _two_peers((name, *times(read_public(name))) for name in names)


def alignment(names: Sequence[str]) -> None:
    header("Log", "pim.align", "r4pm", "Ratio", "Right after the other", "Cost", "Linear-time cost")
    ratios = []
    for name in names:
        log = read_public(name)
        variants, tree = log.variants, pim.discover(log, refine=False)
        result, peer = pim.align(log, tree), r4pm_aligner(variants, tree)
        if r4pm_costs(peer()) != {
            variants.trace(at): cost for at, cost in enumerate(result._result.variant_costs.tolist())
        }:
            sys.exit(f"The costs of r4pm and pim.align differ on {name}.")
        own = partial(align_anew, log, tree)
        # Each runs twice in its turn: the first call finds the processor's caches full of the other's data.
        ours_cold, ours, theirs_cold, theirs = in_turns(own, own, peer, peer, rounds=15)
        ratios.append((theirs / ours, theirs_cold / ours_cold))
        more = pim.align(log, tree, approximate=True).cost / result.cost - 1
        row(name, milliseconds(ours), milliseconds(theirs), *map(ratio, ratios[-1]), f"{result.cost:,}", f"+{more:.2%}")
    row("Geometric mean", "", "", *(f"**{ratio(geometric_mean(each))}**" for each in zip(*ratios, strict=True)), "", "")


def xes(names: Sequence[str]) -> None:
    import r4pm

    def readers(name: str) -> list[Callable[[], object]]:
        path = str(log_file(name))
        return [
            lambda: read_public(name),
            lambda: r4pm.remove_item(r4pm.import_item("EventLog", path)),
            lambda: r4pm.df.import_xes(path),
        ]

    header("Log", "pim.read_log", "r4pm, to its own format", "Ratio", "r4pm, to a DataFrame", "Ratio")
    in_turns(*readers("bpic13_cp"), rounds=1)  # so that no import is timed
    _two_peers((name, *in_turns(*readers(name), rounds=1)) for name in names)


def _two_peers(rows: Iterable[tuple[str, float, float, float]]) -> None:
    """A row is a log, our seconds, and those of the peers."""
    ratios = []
    for name, ours, *theirs in rows:
        ratios.append([time / ours for time in theirs])
        row(name, milliseconds(ours), *(text for time in theirs for text in (milliseconds(time), ratio(time / ours))))
    first, second = (f"**{ratio(geometric_mean(column))}**" for column in zip(*ratios, strict=True))
    row("Geometric mean", "", "", first, "", second)

from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import pytest

from pim.conformance.result import align
from pim.discovery.miner import discover
from pim.evaluation.comparison import Comparison, Miner, OwnModel
from pim.evaluation.generalization import folds, generalization
from pim.model.files import read_model
from tests.examples import L0, log_of, tree_of
from tests.model.drawn import bpmn

VARIANTS = log_of(L0).variants


def traces(variants):
    return Counter({"".join(variants.trace(variant)): int(n) for variant, n in enumerate(variants.counts)})


def test_every_case_is_held_out_once_and_never_mined_then():
    parts = [(traces(rest), traces(held_out)) for rest, held_out in folds(VARIANTS)]
    assert all(rest + held_out == L0 for rest, held_out in parts)
    assert sum((held_out for _, held_out in parts), Counter()) == L0
    assert sorted(held_out.total() for _, held_out in parts) == [5, 5, 6]


def test_generalization_is_the_fitness_of_unseen_cases():
    # Each case has an activity of its own, so the one held out misses its second step and has an unknown one.
    assert generalization(log_of(["ax", "ay", "az"]).variants, lambda part: discover(part, 100).tree) == 0.5
    assert generalization(log_of(["ax", "ay"]).variants, lambda part: discover(part).tree) is None


def test_pim_gets_the_measures_of_the_explore_page():
    [row] = Comparison(VARIANTS, [Miner.default("pim")]).run()
    expected = align(VARIANTS, discover(VARIANTS).tree)
    values = row.to_dict()
    assert (values["fitness"], values["precision"]) == (expected.fitness, expected.precision)
    assert (values["size"], values["cfc"], values["structured"], values["sound"]) == (
        expected.tree.size,
        expected.tree.cfc,
        True,
        True,
    )
    assert 0.8 < values["generalization"] <= 1


def test_failures_are_reported_and_do_not_stop_the_others():
    origins = [
        replace(Miner.default("imf"), time_limit=1e-9),
        OwnModel("deadlock", read_model(bpmn("start xor a and end; xor b and"))),
        OwnModel("stuck", read_model(bpmn("start and1 a xor b and2 end1; and1 c and2; xor end2"))),
        OwnModel("capitals", tree_of("→(A,G)")),
    ]
    late, deadlock, stuck, capitals = (row.to_dict() for row in Comparison(VARIANTS, origins).run())
    assert "time limit" in late["error"] and "size" not in late
    assert "No run" in deadlock["error"] and deadlock["sound"] is False and "fitness" not in deadlock
    assert stuck["sound"] is False and stuck["fitness"] > 0 and "Not sound" in stuck["notes"][0]
    assert capitals["fitting_cases"] == 9 and capitals["generalization"] is None


def test_rows_that_are_known_are_not_redone(monkeypatch):
    pim = Miner.default("pim")
    first = Comparison(VARIANTS, [pim]).run()
    monkeypatch.setattr("pim.evaluation.comparison.discover", lambda *_: pytest.fail("mined again"))
    assert Comparison(VARIANTS, [pim], first).run() == first


def test_the_wait_for_refinement_to_be_compiled_is_no_part_of_its_time(monkeypatch):
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr("pim.evaluation.comparison.time", SimpleNamespace(perf_counter=lambda: clock.now))

    def compile_for_a_minute(progress):
        clock.now += 60

    (row,) = Comparison(VARIANTS, [Miner.default("refined")], await_refinement=compile_for_a_minute).run(
        generalize=False
    )
    assert (clock.now, row.seconds) == (60, 0)

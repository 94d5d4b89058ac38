import random
from concurrent.futures import CancelledError
from dataclasses import replace

import pytest

from pim.conformance.measures import Accuracy
from pim.conformance.result import align
from pim.discovery.miner import discover
from pim.evaluation import sweep as sweeping
from pim.evaluation.front import best_within, knee, pareto_front, why_no_suggestion
from pim.evaluation.sweep import Point, Sweep, settings_for
from pim.log.reading.reader import read
from pim.model.tree import TAU
from pim.refinement import search_family
from tests.examples import L0, data_file, log_of, noisy, random_run, random_tree


@pytest.fixture(scope="module")
def variants():
    rng = random.Random(1)
    tree = random_tree(rng, list("abcdefghi"))
    return log_of([noisy(rng, random_run(rng, tree), list("abcdefghi"), 1) for _ in range(300)]).variants


def point(size, f_score, coverage=1.0):
    return Point(100, size, TAU, size, 0, Accuracy(0, f_score, f_score, f_score, 0, coverage, True))


def test_each_model_is_listed_once_with_a_setting_that_gives_it(variants):
    sweep = Sweep(variants)
    points = sweep.run()
    assert len(points) > 5
    assert sorted(map(repr, (p.tree for p in points))) == sorted(
        {repr(discover(variants, *s).tree) for s in sweep.settings}
    )
    for found in points:
        assert discover(variants, found.percentile, found.top_k).tree == found.tree
        expected = align(variants, found.tree)
        assert (found.accuracy.cost, found.accuracy.f_score) == (expected.cost, expected.f_score)


def test_equal_models_are_measured_once(variants, monkeypatch):
    measured, measure = [], sweeping.tree_accuracy
    monkeypatch.setattr(sweeping, "tree_accuracy", lambda log, tree: measured.append(tree) or measure(log, tree))
    assert len(Sweep(variants).run()) == len(measured)


def test_the_number_of_threads_leaves_no_mark(variants, monkeypatch):
    results = []
    for workers in (1, 4):
        monkeypatch.setattr(sweeping, "WORKERS", workers)
        results.append(Sweep(variants).run())
    assert results[0] == results[1]


def test_points_arrive_as_they_come_and_cancelling_keeps_them(variants):
    sweep = Sweep(variants)

    def cancel_at_three(_):
        if len(sweep.points) == 3:
            raise CancelledError

    with pytest.raises(CancelledError):
        sweep.run(cancel_at_three)
    assert sweep.points == Sweep(variants).run()[:3]


def test_a_large_log_gets_a_coarser_grid_over_the_same_range(monkeypatch):
    variants = log_of([tuple(f"a{n}" for n in range(200))]).variants
    monkeypatch.setattr(sweeping, "WORK_BUDGET", 0)
    settings = settings_for(variants)
    percentiles, top_ks = map(set, zip(*settings, strict=True))
    assert settings[0] == (99.5, 200)
    assert len(set(settings)) == sweeping.FEWEST_SETTINGS
    assert min(percentiles) <= 80 and min(top_ks) <= 10


@pytest.mark.parametrize("traces", [["a"], ["", "a"], ["ab"]])
def test_tiny_logs(traces):
    assert knee(Sweep(log_of(traces).variants).run()).tree.activities == set(traces[-1])


def test_the_front_holds_exactly_the_models_that_none_dominates():
    rng = random.Random(2)
    for _ in range(50):
        points = [point(rng.randint(3, 9), rng.randint(1, 6) / 6) for _ in range(15)]
        pairs = [(-p.size, p.accuracy.f_score) for p in points]
        kept = [a for a in pairs if not any(b != a and b[0] >= a[0] and b[1] >= a[1] for b in pairs)]
        assert sorted((-p.size, p.accuracy.f_score) for p in pareto_front(points)) == sorted(kept)


def test_the_knee_is_where_more_nodes_stop_paying():
    assert knee([point(4, 0.4), point(10, 0.6), point(14, 0.85), point(30, 0.88), point(60, 0.9)]).size == 14


def test_the_knee_is_not_a_model_that_leaves_out_most_events():
    assert knee([point(3, 0.3, 0.2), point(4, 0.8, 0.4), point(15, 0.88, 0.98), point(40, 0.89)]).size == 15


def test_the_knee_is_not_a_stub_that_scores_as_well_as_the_whole_process():
    assert knee([point(4, 0.5, 0.3), point(14, 0.83, 0.7), point(27, 0.825, 0.99), point(32, 0.826)]).size == 27


def test_the_best_model_of_at_most_so_many_nodes():
    points = [point(4, 0.4), point(10, 0.7), point(12, 0.6), point(14, 0.8)]
    assert [best_within(points, nodes) for nodes in (3, 10, 13, 99)] == [None, points[1], points[1], points[3]]


def test_no_model_with_a_false_statement_is_suggested():
    true, false = point(9, 0.7), replace(point(8, 0.9), false_statements=1)
    assert knee([true, false]) == best_within([true, false], 20) == true
    assert knee([false]) is best_within([true, false], 8) is None
    assert why_no_suggestion([true, false], 8).endswith("at most 8 nodes; the smallest has 9.")
    assert "The refined ones make none" in why_no_suggestion([false], None)


def test_a_sweep_of_a_refined_family_has_only_true_models_where_the_plain_one_has_false_ones():
    variants = log_of({"abbc": 60, "abc": 30, "ac": 10}).variants
    family = search_family(variants)
    refined = Sweep(variants, model_at=family.at).run()
    assert all(each.tree == family.at(each.percentile, each.top_k) and not each.false_statements for each in refined)
    assert len(refined) > 2 and any(each.false_statements for each in Sweep(variants).run())


def test_models_can_be_measured_on_some_of_the_cases():
    variants = log_of({"abc": 60, "ac": 10}).variants
    first = Sweep(variants, measured_on=log_of({"ac": 10}).variants).run()[0]
    assert (first.tree, first.accuracy.cost, first.false_statements) == (discover(variants).tree, 10, 0)


def test_the_papers_model_is_among_those_of_the_running_example():
    variants = log_of(L0).variants
    assert discover(variants).tree in {point.tree for point in Sweep(variants).run()}


def test_the_suggestion_for_sepsis_tells_the_whole_story():
    variants = read(data_file("logs/sepsis.xes.gz")).variants
    suggested = knee(Sweep(variants, model_at=search_family(variants).at).run())
    assert {"ER Registration", "IV Antibiotics", "Admission NC", "Release A"} <= suggested.tree.activities
    assert suggested.size <= 30 and suggested.accuracy.event_coverage > 0.9

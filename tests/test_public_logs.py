from functools import cache

import pytest

import pim
from pim.export.ptml import to_ptml
from tests import referee
from tests.examples import data_file


@cache
def public_log(name):
    return pim.read_log(data_file(f"logs/{name}.xes.gz"), lifecycle="split" if name == "bpic12" else "ignore")


@pytest.mark.parametrize("name", ["sepsis", "bpic12", "bpic15_1f"])
def test_the_sliders_control_complexity(name):
    log = public_log(name)
    by_percentile = [pim.discover(log, percentile, refine=False).size for percentile in (99.5, 80, 40)]
    by_top_k = [pim.discover(log, top_k=top_k, refine=False).size for top_k in (15, 8, 2)]
    assert by_percentile[0] > by_percentile[1] > by_percentile[2]
    assert by_top_k[0] > by_top_k[1] > by_top_k[2]


@pytest.mark.parametrize("name", ["sepsis", "bpic15_3f"])
@pytest.mark.slow
def test_the_referee_agrees(name, tmp_path):
    log, model = public_log(name), tmp_path / "model.ptml"
    tree = pim.discover(log, refine=False)
    model.write_bytes(to_ptml(tree))
    judged = referee.score_file(referee.read_variants(data_file(f"logs/{name}.xes.gz")), model)
    result = pim.align(log, tree)
    assert (judged["cost"], judged["fitting_cases"]) == (result.cost, result.fitting_cases)
    assert judged["fitness"] == pytest.approx(result.fitness)
    assert judged["precision"] == pytest.approx(result.precision, abs=0.03)


def test_refinement_makes_the_model_of_sepsis_true_and_more_accurate_and_keeps_its_story():
    log = public_log("sepsis")
    plain, refined = (pim.discover(log, refine=refine) for refine in (False, True))
    before, result = pim.align(log, plain), pim.align(log, refined)
    assert before.false_statements and not result.false_statements
    assert result.f_score > before.f_score
    assert result.fitness > before.fitness + 0.05 and result.fitting_cases > 10 * before.fitting_cases
    assert result.event_coverage >= 0.93
    assert refined.children[0].label == "ER Registration"

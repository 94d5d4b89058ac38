import numpy as np
import pandas as pd
import pytest

import pim
from pim.log.samples import SAMPLES
from pim.log.samples.industrial import industrial_batches, write_industrial_log
from tests.examples import L0, log_of


@pytest.mark.parametrize("key", SAMPLES)
def test_a_sample_is_the_same_every_time(key):
    pd.testing.assert_frame_equal(SAMPLES[key].frame(), SAMPLES[key].frame())


def test_the_running_example_is_the_papers_log():
    assert pim.read_log(SAMPLES["running-example"].frame()).variants.fingerprint == log_of(L0).variants.fingerprint


@pytest.mark.parametrize("key", ["purchase-to-pay", "help-desk"])
def test_a_business_sample_shows_every_operator_and_a_few_deviations(key):
    log = pim.read_log(SAMPLES[key].frame())
    tree = pim.discover(log)
    result = pim.align(log, tree)
    assert all(operator in str(tree) for operator in ("->(", "X(", "+(", "*("))
    assert 0.9 < result.fitness < 1
    assert 3 <= len(result.deviations) <= 20


def test_purchasing_deviations_have_causes_and_cost_time():
    orders = SAMPLES["purchase-to-pay"].frame().groupby("Case ID")
    steps = orders["Activity"].apply(tuple)
    unapproved = steps.map(lambda trace: "Approve requisition" not in trace)
    repriced = steps.map(lambda trace: trace.count("Send purchase order") > 1)
    days = orders["Timestamp"].max() - orders["Timestamp"].min()
    assert (orders["Site"].first()[unapproved] == "Lyon").mean() > 0.7
    assert (orders["Category"].first()[repriced] == "Raw materials").mean() > 0.7
    assert days[repriced].median() > 1.2 * days[~repriced].median()


def test_help_desk_work_starts_before_it_ends_on_weekdays():
    frame = SAMPLES["help-desk"].frame()
    assert (frame["Start time"] < frame["End time"]).all()
    assert frame["End time"].dt.day_of_week.max() == 4


def test_the_industrial_log_has_the_papers_shape_and_is_not_grouped_by_case():
    (table,) = industrial_batches(20_000)
    frame = table.to_pandas()
    assert frame["Case ID"].nunique() == 20_000
    assert frame["Activity"].nunique() == 46
    assert len(frame) / 20_000 == pytest.approx(5.6e6 / 616_717, rel=0.02)
    assert np.mean(frame["Case ID"] == frame["Case ID"].shift()) < 0.001


def test_the_industrial_log_is_the_same_as_csv_and_as_parquet(tmp_path):
    paths = [tmp_path / "log.csv", tmp_path / "log.parquet"]
    for path in paths:
        write_industrial_log(path, 500)
    assert len({pim.read_log(path).variants.fingerprint for path in paths}) == 1

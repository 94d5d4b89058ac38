import numpy as np
import pytest

from pim.base.errors import InputError
from pim.explanation.times import Times
from pim.export.formats import FORMATS
from pim.export.subject import Subject
from pim.export.tables import case_wait_table, wait_table
from pim.model.graph import activity_id
from tests.explanation.logs import HOUR, random_replay, replay_of, timed_log


def test_a_case_has_a_row_for_each_wait_from_the_step_that_enabled_the_task():
    replay = replay_of("→(a,∧(b,c),d)", timed_log("a@0 b@1 c@3-5 d@7", "a@1 d@2"))
    table = case_wait_table(replay.log, replay.conformance)
    rows = [(*row[:3], row.start.hour, row.end.hour, row.seconds / HOUR) for row in table.itertuples(index=False)]
    assert rows == [
        ("case 0", "a", "b", 0, 1, 1),
        ("case 0", "a", "c", 0, 3, 3),
        ("case 0", "c", "d", 5, 7, 2),
        ("case 1", "a", "d", 1, 2, 1),
    ]


@pytest.mark.parametrize("seed", range(5))
def test_the_waits_by_flow_by_case_and_on_the_picture_agree(seed):
    replay = random_replay(seed)
    by_case, by_flow = (build(replay.log, replay.conformance) for build in (case_wait_table, wait_table))
    expected = by_case.groupby(["source", "target"]).agg(
        cases=("case_id", "nunique"),
        occurrences=("seconds", "size"),
        median=("seconds", "median"),
        mean=("seconds", "mean"),
    )
    by_flow = by_flow.set_index(["source", "target"]).sort_index()
    assert by_flow.index.tolist() == expected.index.tolist()
    np.testing.assert_allclose(by_flow[list(expected)], expected)
    times = Times(replay)
    for activity, seconds in by_case.groupby("target")["seconds"]:
        spread = times.waiting(activity_id(activity))
        assert spread == pytest.approx((len(seconds), seconds.median(), seconds.mean()))
        assert times.waiting(activity_id(activity)) is spread


def test_a_log_without_times_is_offered_no_waits():
    replay = replay_of("a", ["a"])
    subject = Subject(replay.conformance.model, replay.conformance, replay.log)
    unsuited = [extension for extension, format in FORMATS.items() if not format.suits(subject)]
    assert unsuited == [".cases.csv", ".waits.csv", ".case-waits.csv"]
    with pytest.raises(InputError, match="no waits"):
        FORMATS[".waits.csv"].render(subject)

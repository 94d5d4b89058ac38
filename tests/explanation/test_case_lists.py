"""Case lists add up: each part's cases are exactly those whose own alignment passes it."""

from collections import defaultdict

import numpy as np
import pytest

from pim.conformance.result import align
from pim.discovery.miner import discover
from pim.explanation.replay import LogReplay
from pim.export.tables import case_table
from pim.log.case_set import CaseSet
from pim.log.reading.reader import read
from pim.log.selection import keep_variants
from tests.examples import data_file, log_of
from tests.explanation.logs import line, random_replay, replay_of, timed_log


def passed(result):
    counts = result.node_counts | result.flow_counts | {path.id: path.cases for path in result.deviations}
    return {part for part, count in counts.items() if count}


def check_against_single_cases(replay):
    log, expected, parts_of = replay.log, defaultdict(set), {}
    for case, variant in enumerate(log.cases.variant.tolist()):
        if variant not in parts_of:
            alone = log_of([log.variants.trace(variant)]).variants
            parts_of[variant] = passed(align(alone, replay.conformance.tree))
        for part in parts_of[variant]:
            expected[part].add(case)
    assert set(expected) == passed(replay.conformance)
    for part, cases in expected.items():
        assert sorted(replay.cases_of(replay.variants_at(part))) == sorted(cases)
    for path in replay.conformance.deviations:
        assert path.cases == len(expected[path.id]) and set(replay.cases_of(path.variants)) == expected[path.id]
        assert path.occurrences == replay.variants.counts @ replay.passes(path.id)
    for flow, count in replay.conformance.flow_counts.items():
        assert count == replay.variants.counts @ replay.passes(flow)


@pytest.mark.parametrize("seed", range(40))
def test_on_random_models(seed):
    check_against_single_cases(random_replay(seed))


@pytest.mark.parametrize("name", ["sepsis", "bpic13_cp"])
def test_on_real_logs(name):
    log = read(data_file(f"logs/{name}.xes.gz"))
    check_against_single_cases(LogReplay(log, align(log.variants, discover(log.variants, 97).tree)))


@pytest.mark.parametrize("seed", range(10))
def test_narrowing_twice_equals_aligning_those_cases_alone(seed):
    whole = random_replay(seed)
    first = whole.narrow(np.arange(0, len(whole.variants), 2))
    second = first.narrow(first.conformance.deviations[0].variants)
    kept = np.isin(np.arange(len(whole.variants)), second.kept)
    alone = align(keep_variants(whole.log, kept).variants, whole.conformance.tree)
    for measure in ("cost", "fitness", "precision", "flow_counts"):
        assert getattr(second.conformance, measure) == pytest.approx(getattr(alone, measure))
    assert second.conformance.deviations == alone.deviations
    cases = second.cases_of(np.arange(len(second.variants)))
    assert sorted(cases) == np.flatnonzero(kept[whole.log.cases.variant]).tolist()


def test_the_download_has_a_row_for_each_case_of_the_path():
    replay = replay_of("→(a,b,c)", timed_log("a@0 c@2", "a@0 b@1 c@2", "a@0 c@1 c@3", "a@0 b@1 c@2"))
    cases = CaseSet.of_variants(replay.log, replay.variants_at(line(replay, "a", "c")), "")
    table = case_table(replay.log, replay.conformance)[cases.marked]
    assert table[["case_id", "cost", "duration_seconds"]].values.tolist() == [["case 0", 1, 7200], ["case 2", 2, 10800]]

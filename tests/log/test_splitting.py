import random
from collections import Counter

import pandas as pd

import pim
from pim.log.event_log import EventLog
from pim.log.selection import event_activities
from pim.log.splitting import name_and_place, original_activity, split_activities
from pim.log.variants import Variants


def split(traces, *names):
    """Return the traces after the split, with a part written as "p:after a"."""
    log = EventLog("log", Variants.from_traces({tuple(trace): count for trace, count in traces.items()}))
    variants = split_activities(log, names).variants
    return {
        tuple(":".join(filter(None, name_and_place(label))) for label in variants.trace(variant)): count
        for variant, count in enumerate(variants.counts.tolist())
    }


def test_each_event_is_named_after_the_last_activity_that_is_not_being_split():
    assert split({"app": 5, "abpq": 3, "qa": 2}, "p", "q") == {
        ("a", "p:after a", "p:after a"): 5,
        ("a", "b", "p:after b", "q:after b"): 3,
        ("q:early on", "a"): 2,
    }


def test_a_rare_place_joins_the_common_one_before_it_so_that_the_name_stays_true():
    assert split({"ap": 70, "abp": 29, "abxp": 1}, "p")["a", "b", "x", "p:after b"] == 1


def test_an_activity_with_one_place_or_none_stays_as_it_is():
    assert split({"ap": 99, "axp": 1}, "p", "absent") == {("a", "p"): 99, ("a", "x", "p"): 1}


def test_an_activity_that_is_named_like_a_part_is_none():
    assert split({("a", "p"): 2, ("b", "p", "p (after a)"): 1}, "p") == {
        ("a", "p:after a"): 2,
        ("b", "p:after b", "p (after a)"): 1,
    }


def test_every_event_keeps_its_row_and_its_original_activity():
    chance = random.Random(0)
    rows = [(str(case), chance.choice("abcd")) for case in range(60) for _ in range(chance.randint(1, 6))]
    log = pim.read_log(pd.DataFrame(rows, columns=["case", "activity"]))
    twice = split_activities(split_activities(log, ["a"]), ["a", "b"])

    def labels(of):
        return [of.variants.activities[code] for code in event_activities(of.variants, of.cases)]

    assert list(map(original_activity, labels(twice))) == labels(log)
    assert Counter(twice.cases.variant.tolist()) == dict(enumerate(twice.variants.counts.tolist()))
    assert {name_and_place(label)[1] for label in labels(twice) if original_activity(label) == "b"} == {
        "after a",
        "after c",
        "after d",
        "early on",
    }

"""Simulated logs of two groups, in which the first may differ in one planted way."""

import random

import numpy as np

import pim
from pim.conformance.result import align
from pim.explanation.cohorts.comparison import Comparison
from pim.explanation.cohorts.groups import of_cases
from tests.examples import noisy
from tests.explanation.logs import timed_log


def simulated_case(rng, planted):
    def happens(what, usually, if_planted):
        return rng.random() < (if_planted if planted == what else usually)

    trace = ["a"] if happens("skip", 0.02, 0.25) else ["a", "b"]
    trace += ["c"] if happens("choice", 0.4, 0.7) else ["d"]
    trace += ["e", "f"] if happens("order", 0.5, 0.85) else ["f", "e"]
    trace += ["g", "h", "g"] if happens("rework", 0.15, 0.45) else ["g"]
    trace += ["x", "i"] if happens("extra", 0.01, 0.2) else ["i"]
    if rng.random() < 0.1:
        trace = noisy(rng, trace, list("abcdefghi")) or trace
    hours = np.cumsum([rng.expovariate(1 / (60 if planted == "wait" and name == "i" else 20)) for name in trace])
    return " ".join(f"{name}@{hour:.0f}" for name, hour in zip(trace, hours, strict=True))


def simulated_groups(seed, planted=None, sizes=(300, 500)):
    rng, of_case = random.Random(seed), np.repeat([0, 1], sizes)
    log = timed_log(*(simulated_case(rng, None if group else planted) for group in of_case))
    return of_cases(log, ("first", "second"), of_case)


def compared(groups, percentile=99.5, top_k=None):
    return Comparison(groups, align(groups.log.variants, pim.discover(groups.log, percentile, top_k, refine=False)))

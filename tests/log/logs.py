"""Seeded logs as plain Python, which serves as the oracle, and the way to and from an EventLog."""

import random
from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from pim.log.listings import case_events
from pim.log.reading.reader import read
from pim.log.variants import Variants
from tests.examples import data_file

INPUTS = Path(__file__).parent / "reading" / "inputs"


class Step(NamedTuple):
    activity: str
    time: datetime
    clerk: str | None


class Case(NamedTuple):
    id: str
    amount: str
    steps: tuple[Step, ...]

    @property
    def trace(self):
        return tuple(step.activity for step in self.steps)

    @property
    def days(self):
        return (self.steps[-1].time - self.steps[0].time) / timedelta(days=1)


def known_file(name):
    """One of the tests' own inputs, or a public file such as "formats/bupar_patients.csv"."""
    return data_file(name) if "/" in name else INPUTS / name


def random_cases(seed, count=60):
    rng = random.Random(seed)
    cases = []
    for number in range(count):
        time, steps = datetime(2024, 1, 1) + timedelta(hours=rng.randrange(24 * 40)), []
        for activity in rng.choices("abcd", k=rng.randint(1, 5)):
            steps.append(Step(activity, time, rng.choice(["Ana", "Bo", "007", None])))
            time += timedelta(hours=rng.choice([0, 1, 24, 100]))
        cases.append(Case(f"{number:03}", str(rng.randrange(100)), tuple(steps)))
    return cases


def log_from(cases):
    columns = ["case:concept:name", "case:amount", "concept:name", "time:timestamp", "org:resource"]
    return read(pd.DataFrame([(case.id, case.amount, *step) for case in cases for step in case.steps], columns=columns))


def cases_of(log):
    """Also checks that the variants are what these cases would give afresh."""
    cases = [
        Case(
            id,
            log.cases.case_attributes["amount"][index],
            tuple(Step(e.activity, e.completed, e.attributes.get("org:resource")) for e in case_events(log, index)),
        )
        for index, id in enumerate(log.cases.ids)
    ]
    assert log.variants.fingerprint == Variants.from_traces(Counter(case.trace for case in cases)).fingerprint
    return cases

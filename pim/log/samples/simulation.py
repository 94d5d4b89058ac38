"""A seeded simulation that moves many cases through a process at once, one array operation a step."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

FIRST_MORNING = np.datetime64("2024-01-08T08:00:00")  # a Monday
HOURS_A_DAY = 9
YEAR = 250 * HOURS_A_DAY


@dataclass(frozen=True)
class Task:
    """An activity, who does it, and the usual working hours spent waiting for it and on it."""

    name: str
    role: str
    wait: float
    work: float = 0.1


class Simulation:
    """Cases are numbered in order of arrival. Each has a clock that counts working hours.

    A set of cases is an array of their numbers.
    """

    def __init__(self, cases: int, seed: int, staff: Mapping[str, int]) -> None:
        self.random = np.random.default_rng(seed)
        self.cases = np.arange(cases, dtype=np.int32)
        self.clock = np.sort(self.random.uniform(0, YEAR, cases))
        self._staff = staff
        self._steps: list[tuple[Task, np.ndarray, np.ndarray, np.ndarray]] = []

    def attribute(self, shares: Mapping[str, float]) -> pd.Categorical:
        """Draw a value for every case."""
        codes = self.random.choice(len(shares), len(self.cases), p=list(shares.values()))
        return pd.Categorical.from_codes(codes, pd.Index(shares))

    def split(self, cases: np.ndarray, chance: float | np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the cases that a chance picks, and the others. An array holds a chance for every case of the log."""
        picked = self.random.random(len(cases)) < np.broadcast_to(chance, self.cases.shape)[cases]
        return cases[picked], cases[~picked]

    def some(self, cases: np.ndarray, chance: float | np.ndarray) -> np.ndarray:
        return self.split(cases, chance)[0]

    def rounds(self, cases: np.ndarray, chance: float | np.ndarray) -> Iterator[np.ndarray]:
        """Yield the ever fewer cases that go round a loop once more."""
        while len(cases := self.some(cases, chance)):
            yield cases

    def branches(self, cases: np.ndarray, count: int) -> Iterator[int]:
        """Run the body of a `for` loop once for each parallel branch; the cases then wait for the slowest."""
        fork = join = self.clock[cases]
        for branch in range(count):
            self.clock[cases] = fork
            yield branch
            join = np.maximum(join, self.clock[cases])
        self.clock[cases] = join

    def wait(self, cases: np.ndarray, hours: float) -> None:
        self.clock[cases] += hours * self.random.lognormal(0, 0.7, len(cases))

    def do(self, cases: np.ndarray, *tasks: Task) -> None:
        for task in tasks:
            self.wait(cases, task.wait)
            started = self.clock[cases]
            self.wait(cases, task.work)
            self._steps.append((task, cases, started, self.clock[cases]))

    def aside(self, task: Task, after: Task, chance: float | np.ndarray) -> None:
        """Add work that follows another task by chance, and that the rest of the case has not waited for."""
        for step, cases, _, completed in list(self._steps):
            if step == after:
                self.clock[cases] = completed
                self.do(self.some(cases, chance), task)

    def events(self) -> pd.DataFrame:
        """Return the events in order of time, in the columns case, activity, started, completed and resource."""
        tasks, cases, started, completed = zip(*self._steps, strict=True)
        names = sorted({task.name for task in tasks})
        sizes = [len(step) for step in cases]
        activities = np.repeat(np.array([names.index(task.name) for task in tasks], np.int16), sizes)
        frame = pd.DataFrame(
            {
                "case": np.concatenate(cases),
                "activity": pd.Categorical.from_codes(activities, pd.Index(names)),
                "started": _calendar(np.concatenate(started)),
                "completed": _calendar(np.concatenate(completed)),
                "resource": self._resources([task.role for task in tasks], sizes),
            }
        )
        return frame.sort_values("completed", kind="stable", ignore_index=True)

    def _resources(self, roles: list[str], sizes: list[int]) -> pd.Categorical:
        people = [(role, number) for role, count in self._staff.items() for number in range(1, count + 1)]
        codes = [
            people.index((role, 1)) + self.random.integers(self._staff[role], size=size, dtype=np.int16)
            for role, size in zip(roles, sizes, strict=True)
        ]
        names = [role if self._staff[role] == 1 else f"{role} {number}" for role, number in people]
        return pd.Categorical.from_codes(np.concatenate(codes), pd.Index(names))


def _calendar(hours: np.ndarray) -> np.ndarray:
    """Turn working hours into dates and times, on weekdays from eight to five."""
    days, seconds = np.divmod((hours * 3600).astype(np.int64), HOURS_A_DAY * 3600)
    days += days // 5 * 2
    return FIRST_MORNING + (days * 86400 + seconds).astype("timedelta64[s]")

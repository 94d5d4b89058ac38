"""How time and memory grow with the number of activities and the length of the traces, on simulated logs."""

import random
from collections import Counter

from benchmarks.measuring import Figures, Work, header, measure, milliseconds, row, seconds
from pim.compiling import warm_up
from pim.conformance.result import align
from pim.discovery.miner import discover
from pim.drawing.picture import draw
from pim.log.variants import Variants
from pim.model.tree import Operator, combine
from tests.examples import noisy, random_run, random_tree

CASES, PHASES, BLOCK_SIZE = 2000, 10, 7
NOISY_SHARE = 0.3


def process_log(activities: int, rounds: int = 1) -> Variants:
    """In each of ten phases a case takes one random block, so more activities do not make the traces longer."""
    rng = random.Random(0)
    names = [f"activity {number}" for number in rng.sample(range(activities), activities)]
    blocks = [random_tree(rng, names[at : at + BLOCK_SIZE]) for at in range(0, activities, BLOCK_SIZE)]
    tree = combine(Operator.SEQUENCE, *(combine(Operator.CHOICE, *blocks[phase::PHASES]) for phase in range(PHASES)))

    def run() -> tuple[str, ...]:
        return noisy(rng, random_run(rng, tree), names, edits=2 if rng.random() < NOISY_SHARE else 0)

    return Variants.from_traces(Counter(sum((run() for _ in range(rounds)), ()) for _ in range(CASES)))


def id_log(cases: int) -> Variants:
    """The case id read as the activity. This is the slowest kind of log, as each cut splits off one activity."""
    return Variants.from_traces({(f"case {number}",) * (1 + number % 5): 1 for number in range(cases)})


def first_picture(variants: Variants) -> Work:
    def work() -> Figures:
        found = {}
        return {
            "mining": seconds(lambda: found.update(tree=discover(variants).tree)),
            "aligning": seconds(lambda: found.update(result=align(variants, found["tree"]))),
            "drawing": seconds(lambda: draw(found["tree"], found["result"])),
        }

    warm_up()
    return work


def main() -> None:
    header("Simulated log", "Activities", "Events a case", "Mining", "Aligning", "Drawing", "Peak memory")
    for name, variants in (
        ("A process", process_log(70)),
        ("Ten times the activities", process_log(700)),
        ("Ten times the trace length", process_log(70, rounds=10)),
        ("Case ids as activities", id_log(700)),
    ):
        run = measure(first_picture, variants)
        times = (milliseconds(run[step]) for step in ("mining", "aligning", "drawing"))
        length = round(variants.event_count / variants.case_count)
        row(name, len(variants.activities), length, *times, f"{run['GB'] * 1000:.0f} MB")

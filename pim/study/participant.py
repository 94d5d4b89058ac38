"""One participant's answers.

Answers are stored as the participant gave them, under these keys. LOG and QUESTION count from 0.

    background               one of the backgrounds
    step                     the step on screen
    seen/LOG/LETTER          true
    mark/LOG/LETTER/ELEMENT  a pen
    ranking/LOG              {letter: place}, perhaps unfinished
    reason/LOG               text
    move/LOG/NUMBER          [percentile, top k, the browser's clock in milliseconds]; move 0 is the start
    choice/LOG               [percentile, top k]
    reply/QUESTION           text, or one of the choices
    finished                 true
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

from pim.study.definition import LETTERS

PENS = ("good", "bad")


class Move(NamedTuple):
    seconds: float  # since the task began
    percentile: float
    top_k: int


@dataclass(frozen=True)
class Participant:
    number: int
    orders: list[list[int]]  # for each log, the models behind A, B, C
    joined: float
    last_active: float
    answers: dict[str, Any]

    @property
    def background(self) -> str | None:
        return self.answers.get("background")

    @property
    def finished(self) -> bool:
        return "finished" in self.answers

    def letter(self, log: int, model: int) -> str:
        return LETTERS[self.orders[log].index(model)]

    def marks(self, log: int, model: int) -> dict[str, str]:
        """Return the pen, good or bad, of each element that has a mark."""
        return self._under(f"mark/{log}/{self.letter(log, model)}/")

    def saw(self, log: int, model: int) -> bool:
        return f"seen/{log}/{self.letter(log, model)}" in self.answers or bool(self.marks(log, model))

    def ranks(self, log: int) -> list[int] | None:
        """Return each model's place, with 1 for the best, or None until all have one."""
        places, models = self.answers.get(f"ranking/{log}", {}), len(self.orders[log])
        return [places[self.letter(log, model)] for model in range(models)] if len(places) == models else None

    def reason(self, log: int) -> str:
        return self.answers.get(f"reason/{log}", "")

    def path(self, log: int) -> list[Move]:
        moves = [move for _, move in sorted(self._under(f"move/{log}/").items(), key=lambda item: int(item[0]))]
        return [Move((clock - moves[0][2]) / 1000, percentile, top_k) for percentile, top_k, clock in moves]

    def choice(self, log: int) -> list | None:
        return self.answers.get(f"choice/{log}")

    def reply(self, question: int) -> str:
        return self.answers.get(f"reply/{question}", "")

    def _under(self, prefix: str) -> dict[str, Any]:
        return {key.removeprefix(prefix): value for key, value in self.answers.items() if key.startswith(prefix)}

"""The texts and questions that participants read."""

from collections.abc import Iterator
from dataclasses import astuple, dataclass
from typing import Any

from pim.base.errors import InputError
from pim.study.blinding import MINER_NAME


@dataclass(frozen=True)
class Question:
    """A question that is asked at the end. Without choices, its answer is free text."""

    text: str
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Wording:
    title: str = "Process model study"
    instructions: str = (
        "You will look at how cases ran through a process, and then at a few diagrams of that process. We would "
        "like to know which parts of each diagram you trust, and which diagram you prefer.\n\n"
        "There are no right answers and no time limit. Each answer is saved as you give it, so you can stop and "
        "come back in the same browser."
    )
    consent: str = (
        "Taking part is voluntary. We store your answers and when you gave them, but no name and no network "
        "address. A cookie lets this browser find your answers again.\n\n"
        "You can withdraw at any moment, which deletes all your answers."
    )
    backgrounds: tuple[str, ...] = ("Professional", "Researcher", "Student")
    marking: str = (
        "Mark as good what you understand and find evidence for in the cases. "
        "Mark as bad what you do not understand, or what lacks evidence."
    )
    ranking: str = "Which model describes the process best? Give each a place."
    reason: str = "Why did you rank them this way?"
    sliders: str = "Move the sliders until the model suits you."
    questions: tuple[Question, ...] = (Question("Is there anything else that you would like to tell us?"),)
    introductions: tuple[str, ...] = ()  # a few words on each log, where given

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Wording":
        questions = tuple(Question(entry["text"], tuple(entry["choices"])) for entry in stored["questions"])
        lists = {name: tuple(stored[name]) for name in ("backgrounds", "introductions")}
        fields: dict[str, Any] = stored | lists | {"questions": questions}
        return cls(**fields)

    def check(self) -> None:
        """Refuse wording with a gap in it, or that would tell participants whose models they are judging."""
        for name in ("title", "instructions", "consent", "marking", "ranking", "reason", "sliders"):
            if not getattr(self, name).strip():
                raise InputError(f"The {name} text is empty: write a few words for it.")
        if not self.backgrounds:
            raise InputError("Participants need a background to choose: give at least one.")
        for choices in (self.backgrounds, *(question.choices for question in self.questions)):
            if len(set(choices)) < len(choices):
                raise InputError(f"A choice appears twice among {', '.join(choices)}: remove one.")
        for text in _texts(astuple(self)):
            if found := MINER_NAME.search(text):
                raise InputError(f'Participants must not read a miner\'s name: take "{found[0]}" out of the texts.')


def _texts(value: str | tuple) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    else:
        for part in value:
            yield from _texts(part)

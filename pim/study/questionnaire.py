"""The steps of a study, and the answers that they allow."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from pim.study.definition import LETTERS, StudyLog
from pim.study.participant import PENS, Participant
from pim.study.texts import Wording

LONGEST_TEXT = 5000
MOST_MOVES = 5000
_FROM_THE_SLIDERS_ON = {"sliders", "questions", "move", "choice", "reply", "finished"}  # kinds of step and of answer


class Step(NamedTuple):
    id: str
    title: str


def steps(logs: Sequence[StudyLog], wording: Wording) -> list[Step]:
    """List the steps. Slider tasks come after all rankings, as they would make one miner's models look familiar."""
    found = [Step("background", "About you")]
    for index, log in enumerate(logs):
        process = f"Process {index + 1}"
        found.append(Step(f"variants/{index}", f"{process}: how its cases ran"))
        found += [Step(f"marking/{index}/{x}", f"{process}: model {x}") for x in LETTERS[: len(log.models)]]
        found.append(Step(f"ranking/{index}", f"{process}: your ranking"))
    found += [Step(f"sliders/{i}", f"Process {i + 1}: your own model") for i, log in enumerate(logs) if log.sliders]
    if wording.questions:
        found.append(Step("questions", "To finish"))
    return found


def checked(answers: Any, logs: Sequence[StudyLog], wording: Wording, who: Participant) -> dict[str, Any] | None:
    """Return a browser's answers as they are to be stored, or None if one is not what the study asked for."""
    with suppress(ValueError, LookupError, TypeError, AttributeError):
        if all(_fits(key.split("/"), value, logs, wording, who) for key, value in answers.items()):
            return {key: _tidy(value) for key, value in answers.items()}
    return None


def changes_final(answers: dict[str, Any], who: Participant) -> bool:
    """Return whether these answers would change one that is final, as those of a tab that was left behind can.

    All answers are final once the participant has finished. Marks and rankings are final from the first slider task
    on. A request that is sent twice changes nothing, and so passes.
    """
    changed = (value if key == "step" else key for key, value in answers.items() if value != who.answers.get(key))
    kinds = {name.split("/")[0] for name in changed}
    if who.finished:
        return bool(kinds)
    return any(key.startswith("move/") for key in who.answers) and not kinds <= _FROM_THE_SLIDERS_ON


def _tidy(value: Any) -> Any:
    """Turn blank text into no answer, and replace half an emoji, which cannot be written to a file."""
    return value.encode(errors="replace").decode().strip() or None if isinstance(value, str) else value


def _fits(key: list[str], value: Any, logs: Sequence[StudyLog], wording: Wording, who: Participant) -> bool:
    match key:
        case ["background"]:
            return value in wording.backgrounds
        case ["step"]:
            return any(value == step.id for step in steps(logs, wording))
        case ["finished"]:
            return value is True
        case ["reply", question]:
            choices = wording.questions[_number(question)].choices
            return value in choices if choices else _is_text(value)
        case [kind, log, *rest]:
            return _fits_log([kind, *rest], value, logs[_number(log)], who.orders[_number(log)])
    return False


def _fits_log(key: list[str], value: Any, log: StudyLog, order: list[int]) -> bool:
    models = {letter: log.models[model] for letter, model in zip(LETTERS, order, strict=False)}
    match key:
        case ["seen", letter]:
            return letter in models and value is True
        case ["mark", letter, element]:
            graph = models[letter].graph
            return value in (*PENS, None) and any(element == part[0] for part in (*graph.nodes, *graph.flows))
        case ["ranking"]:
            places = {place for place in value.values() if type(place) is int and 1 <= place <= len(models)}
            return len(places) == len(value) and value.keys() <= models.keys()
        case ["reason"]:
            return _is_text(value)
        case ["move", number] if log.sliders:
            *setting, clock = value
            return _number(number) < MOST_MOVES and bool(log.sliders.stop(*setting)) and 0 <= clock < 2**53
        case ["choice"] if log.sliders:
            return bool(log.sliders.stop(*value))
    return False


def _number(text: str) -> int:
    """Read a number in its plain spelling only, so that one answer has one key."""
    if text != str(abs(int(text))):
        raise ValueError(text)
    return int(text)


def _is_text(value: object) -> bool:
    return isinstance(value, str) and len(value) <= LONGEST_TEXT

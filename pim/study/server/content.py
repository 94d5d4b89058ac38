"""Decides what a participant's browser gets to know. Of a model, that is only its letter and its picture."""

from dataclasses import asdict
from typing import Any

from pim.base.wording import share
from pim.study.definition import LETTERS, StudyLog
from pim.study.participant import Participant
from pim.study.questionnaire import LONGEST_TEXT, MOST_MOVES, steps
from pim.study.storage import Study


def state(study: Study, participant: Participant | None) -> dict[str, Any]:
    wording = study.wording
    if participant is None:
        return {"wording": {name: getattr(wording, name) for name in ("title", "instructions", "consent")}}
    return {
        "id": study.id,
        "wording": asdict(wording),
        "limits": {"text": LONGEST_TEXT, "moves": MOST_MOVES},
        "steps": [step._asdict() for step in steps(study.logs, wording)],
        "logs": [_about(log) for log in study.logs],
        "participant": participant.number,
        "answers": participant.answers,
    }


def _about(log: StudyLog) -> dict[str, Any]:
    return {
        "cases": log.cases,
        "variants": log.variant_count,
        "shown": log.variants_shown,
        "coverage": share(log.cases_shown, log.cases),
        "letters": list(LETTERS[: len(log.models)]),
        "stops": log.sliders and [(stop.percentile, stop.top_k, stop.picture) for stop in log.sliders.stops],
    }


def picture(study: Study, participant: Participant, for_phone: bool, log: int, name: str) -> str:
    """Return a picture as SVG. `name` is "variants", a model's letter, or a number from the slider task."""
    shown, order = study.logs[log], participant.orders[log]
    models = zip(LETTERS, (shown.models[model] for model in order), strict=False)
    pictures = {letter: (for_phone and model.phone_picture) or model.picture for letter, model in models}
    if task := shown.sliders:
        pictures |= {str(n): svg for n, svg in enumerate((for_phone and task.phone_pictures) or task.pictures)}
    return (pictures | {"variants": shown.variants_picture})[name]

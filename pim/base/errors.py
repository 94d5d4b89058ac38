"""The exceptions that users are meant to see."""

from collections.abc import Mapping
from typing import Any


class InputError(ValueError):
    """A file, model or setting cannot be used. The message is one plain sentence that names the cause."""


class ChoiceNeeded(InputError):
    """The file can be read once the field `option` of ReadOptions is set.

    `cause` is the message without the flags, and `choices` maps values worth offering to their labels.
    """

    def __init__(self, cause: str, way_out: str, option: str, choices: Mapping[Any, str] | None = None) -> None:
        super().__init__(f"{cause}; {way_out}.")
        self.cause = f"{cause}."
        self.option = option
        self.choices = dict(choices or {})

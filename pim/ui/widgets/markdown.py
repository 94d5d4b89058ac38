"""Users' text in places where Streamlit reads Markdown."""

import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds emoji codes, arrows, dashes and links after it has undone escapes. An empty span breaks them up.
_STILL_SPECIAL = re.compile(r"(?<=:)(?=[\w+/-])|(?<=[<>~-])(?=[-=>])|(?<=@)|(?<=www)(?=\.)", re.IGNORECASE)
_EMPTY_SPAN = ":red[]"


def literal(text: object) -> str:
    """Escape a user's text, so that a label, caption, message or tooltip shows it as it is, on one line."""
    pieces = _STILL_SPECIAL.split(" ".join(str(text).split()))
    return _EMPTY_SPAN.join(_PUNCTUATION.sub(r"\\\g<0>", piece) for piece in pieces)

"""Users' text in places where Streamlit reads Markdown."""

import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit finds emoji codes, arrows, dashes and links after it has undone escapes. An empty span breaks them up.
_STILL_SPECIAL = re.compile(r":(?=[\w+/-])|[<>](?=[-=])|-(?=[->])|~(?==)|@|(?<=www)\.", re.IGNORECASE)
_EMPTY_SPAN = ":red[]"


def literal(text: object) -> str:
    """Markdown that shows `text` as it is, on one line: for labels, captions, messages, toasts and tooltips."""
    line = " ".join(str(text).split())

    def escape(sign: re.Match[str]) -> str:
        if not _STILL_SPECIAL.match(line, sign.start()):
            return "\\" + sign[0]
        return "\\" + sign[0] + _EMPTY_SPAN

    return _PUNCTUATION.sub(escape, line)

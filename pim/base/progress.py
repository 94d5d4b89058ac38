"""How long steps report, and are cancelled."""

from collections.abc import Callable

Progress = Callable[[float], None]  # told the share that is done; it cancels the step by raising


def unwatched(_share: float) -> None:
    """Ignore the progress of a step that nobody follows."""

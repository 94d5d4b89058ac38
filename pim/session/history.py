"""Undo and redo of what a visitor has done by hand."""

from dataclasses import dataclass, field

from pim.editing.steering import Steering


@dataclass
class History:
    """The steerings before and after the present one, which the view holds."""

    past: list[Steering] = field(default_factory=list)
    undone: list[Steering] = field(default_factory=list)

    def undo(self, present: Steering) -> Steering:
        return _moved(present, self.past, self.undone)

    def redo(self, present: Steering) -> Steering:
        return _moved(present, self.undone, self.past)


def _moved(present: Steering, ahead: list[Steering], behind: list[Steering]) -> Steering:
    if not ahead:
        return present
    behind.append(present)
    return ahead.pop()

"""Undo and redo of what a visitor has done by hand."""

from dataclasses import dataclass, field

from pim.editing.steering import UNSTEERED, Steering


@dataclass
class History:
    present: Steering = UNSTEERED
    past: list[Steering] = field(default_factory=list)
    undone: list[Steering] = field(default_factory=list)

    def push(self, steering: Steering) -> None:
        if steering != self.present:
            self.past.append(self.present)
            self.present, self.undone = steering, []

    def undo(self) -> None:
        if self.past:
            self.undone.append(self.present)
            self.present = self.past.pop()

    def redo(self) -> None:
        if self.undone:
            self.past.append(self.present)
            self.present = self.undone.pop()

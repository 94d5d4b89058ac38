"""Notes that count something. A large log is assembled in slices, whose counts are then added up."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from pim.base.wording import counted, listed, quoted
from pim.log.reading.table import Table

MOST_PLACES = 20


@dataclass(frozen=True)
class Count:
    """A note such as "Left out 2 rows with no time (lines 3 and 5)."; `before` and `after` stand around the number."""

    before: str
    count: int
    noun: str
    after: str = ""
    unit: str = ""  # of the places; none where rows have no order
    places: tuple[int, ...] = ()  # the first few
    kinds: Counter[str] = field(default_factory=Counter)

    def __str__(self) -> str:
        text = f"{self.before} {counted(self.count, self.noun)} {self.after}".rstrip()
        if self.kinds:
            text += ", " + listed([f"{count:,} {quoted(kind)}" for kind, count in sorted(self.kinds.items())])
        if self.unit:
            numbers = listed([str(place) for place in self.places], most=MOST_PLACES, total=self.count)
            text += f" ({self.unit}{'s' if self.count > 1 else ''} {numbers})"
        return f"{text}."

    def __add__(self, other: "Count") -> "Count":
        places = tuple(sorted(self.places + other.places)[:MOST_PLACES])
        return replace(self, count=self.count + other.count, places=places, kinds=self.kinds + other.kinds)


Note = str | Count


def count_rows(table: Table, rows: np.ndarray, before: str, noun: str, after: str = "") -> Count:
    """Make a note about these rows, which are given as marks or as indices."""
    places = np.sort(table.places[rows])
    return Count(before, len(places), noun, after, table.unit, tuple(places[:MOST_PLACES].tolist()))


def worded(notes: Iterable[Note]) -> tuple[str, ...]:
    """Return each note once, with the counts of like ones added up."""
    texts: dict[object, Note] = {}
    for note in notes:
        if isinstance(note, str):
            texts[note] = note
        else:
            earlier = texts.get(key := (note.before, note.noun, note.after))
            texts[key] = earlier + note if isinstance(earlier, Count) else note
    return tuple(map(str, texts.values()))

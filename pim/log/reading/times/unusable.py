"""Rows with no usable time: a few are left out, and many need a word from the user."""

from dataclasses import dataclass, replace

from pim.base.errors import ChoiceNeeded
from pim.base.wording import counted

UNREADABLE_SHARE = 0.05  # up to this share of rows, or one row, is left out without asking
BLANK_SHARE = 0.5


@dataclass(frozen=True, order=True)
class Example:
    """The least one is shown."""

    harmless: bool  # an impossible date is not: it may be the one sign that day and month are swapped or mixed
    place: int
    text: str


@dataclass(frozen=True)
class TimeFaults:
    column: str  # in words
    rows: int
    blank: int
    bad: int
    first_blank: Example | None
    first_bad: Example | None
    order: str | None  # of day and month, if it matters

    def __add__(self, other: "TimeFaults") -> "TimeFaults":
        return replace(
            self,
            rows=self.rows + other.rows,
            blank=self.blank + other.blank,
            bad=self.bad + other.bad,
            first_blank=min(filter(None, (self.first_blank, other.first_blank)), default=None),
            first_bad=min(filter(None, (self.first_bad, other.first_bad)), default=None),
            order=self.order or other.order,
        )

    def check(self) -> None:
        many = self.bad > max(UNREADABLE_SHARE * self.rows, self.rows > 2)
        if self.first_bad and (many or not self.first_bad.harmless):
            order = f" as {self.order} dates" if self.order else ""
            raise self._ask(f"cannot be read{order} in {counted(self.bad, 'row')}, such as {self.first_bad.text}")
        if self.first_blank and self.blank > BLANK_SHARE * self.rows:
            where = self.first_blank.text and f", first{self.first_blank.text}"
            raise self._ask(f"are blank in {self.blank:,} of {counted(self.rows, 'row')}{where}")

    def _ask(self, fault: str) -> ChoiceNeeded:
        return ChoiceNeeded(
            f"The times in {self.column} {fault}",
            "correct them, leave those rows out with --skip-bad-times, or keep the file's order with --timestamp ''",
            "skip_bad_times",
            {True: "Leave those rows out"},
        )

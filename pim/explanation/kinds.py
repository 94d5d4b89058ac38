"""The kinds into which deviations are sorted."""

from enum import StrEnum


class DeviationKind(StrEnum):
    SKIPPED = "Skipped"
    REPEATED = "Repeated"
    OUT_OF_ORDER = "Out of order"
    OUTSIDE = "Outside the model"
    WRONG_START = "Wrong start"
    EARLY_END = "Early end"

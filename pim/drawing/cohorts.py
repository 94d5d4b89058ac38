"""Two groups of cases on one picture."""

GROUP_COLOURS = ("#6b3fb5", "#cc4e0a")  # purple and orange, which also those who are colour-blind tell apart

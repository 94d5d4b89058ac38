"""Signs that a log was damaged before it got here, or is mapped wrongly. They are noted; nothing is changed."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection

import numpy as np

from pim.base.wording import counted, listed, named, quoted, share
from pim.log.variants import Variants

EXCEL_ROWS = (65_535, 1_048_575)  # below a header
FREQUENT_TIES = 0.1  # of the steps
PAIRED_SHARE, PROBED_VARIANTS = 0.7, 1000
FEWEST_IDS, ID_SHARE = 30, 0.8  # of the activities

_ROUNDED = re.compile(r"\d[.,]\d+E\+\d\d")
_ERRORS = {"#N/A", "#NV", "#REF!", "#VALUE!", "#WERT!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"}
_PLAIN = str.maketrans("‘’“”–—_", "''\"\"-- ")
_GARBLED = re.compile("\ufffd|[ÃÂ][\x80-\xbf]|â€")


def _on_names(activities: tuple[str, ...]) -> list[str]:
    notes = []
    spellings: dict[str, list[str]] = {}
    for name in activities:
        spellings.setdefault(
            " ".join(unicodedata.normalize("NFKC", name).casefold().translate(_PLAIN).split()).rstrip("."), []
        ).append(name)
    if alike := [" / ".join(map(quoted, names)) for names in spellings.values() if len(names) > 1]:
        notes.append(f"Activities that differ only in letter case or form are kept apart: {listed(alike, most=3)}.")
    if garbled := [name for name in activities if _GARBLED.search(name)]:
        notes.append(f"Some names seem to have been saved in a wrong encoding, such as {named(garbled[:2])}.")
    return notes


def has_ids_as_activities(variants: Variants) -> bool:
    if len(variants.activities) < FEWEST_IDS or variants.case_count <= 5:
        return False
    # No activity of a single case has more events than the longest case, which rules out most logs at no cost.
    if (variants.frequencies <= variants.lengths.max()).mean() <= ID_SHARE:
        return False
    return bool((variants.case_frequencies == 1).mean() > ID_SHARE)


def _comes_in_pairs(variants: Variants) -> bool:
    common = variants.take(np.arange(min(len(variants), PROBED_VARIANTS)))
    variant = common.variant_of_events()
    is_new = (np.diff(common.events, prepend=-1) != 0) | (np.diff(variant, prepend=-1) != 0)
    lengths = np.diff(np.flatnonzero(is_new), append=len(is_new))  # of the runs of one activity
    if len(variants.activities) < 2 or not len(lengths):
        return False
    return bool(np.average(lengths % 2 == 0, weights=common.counts[variant[is_new]]) > PAIRED_SHARE)


def on_log(variants: Variants, some_ids: Collection[str] = ()) -> list[str]:
    notes = _on_names(variants.activities)
    if rounded := [case for case in some_ids if "E+" in case and _ROUNDED.fullmatch(case)]:
        notes.append(
            f"Case ids such as {quoted(rounded[0])} were rounded by a spreadsheet, so different cases may share one: "
            "export the ids as text."
        )
    if errors := sorted(_ERRORS.intersection([*some_ids, *variants.activities])):
        notes.append(f"A spreadsheet's error stands as a case id or an activity, and is read as one: {named(errors)}.")
    if variants.case_count > 5 and variants.lengths.max() == 1:
        notes.append("Every case has a single event: check the case column.")
    if has_ids_as_activities(variants):
        notes.append("Most activities occur in a single case, as ids do: check the activity column.")
    if _comes_in_pairs(variants):
        notes.append(
            "Nearly every activity occurs twice in a row, as if its start and its end were two events: "
            "--transition names the column that tells them apart, and --lifecycle merge joins them."
        )
    if variants.event_count in EXCEL_ROWS:
        notes.append("The log has just as many rows as fit on an Excel sheet, so it may have been cut off there.")
    return notes


def steps_in(case: np.ndarray, rows: np.ndarray, keys: list[np.ndarray], activity: np.ndarray) -> Counter[str]:
    """How often the next event of a trace is tied in all `keys`, or else further down or up in the file."""
    tied = same_case = case[1:] == case[:-1]
    for key in keys:
        tied = tied & (key[1:] == key[:-1])
    up = same_case & ~tied & (rows[1:] < rows[:-1])
    open_ties = tied & (activity[1:] != activity[:-1])
    steps, ties, ups, undecided = (int(np.count_nonzero(marks)) for marks in (same_case, tied, up, open_ties))
    return Counter(tied=ties, up=ups, down=steps - ties - ups, undecided=undecided)


def on_order(steps: Counter[str]) -> list[str]:
    if steps["tied"] and steps["up"] and not steps["down"]:
        return [
            f"The file lists the newest events first, and {counted(steps['tied'], 'event')} at the same time as "
            "another of the case keep the order of the file, which may be backwards."
        ]
    total = steps["tied"] + steps["up"] + steps["down"]
    if steps["undecided"] > FREQUENT_TIES * total:
        return [
            f"Ties in time are frequent: in {share(steps['undecided'], total)} of the steps from one event to the "
            "next, only the order of the file says which came first. --order names a column that decides."
        ]
    return []

"""Signs that a log was damaged before it got here, or is mapped wrongly. They are noted; nothing is changed."""

import re
import unicodedata
from collections.abc import Collection

from pim.base.wording import listed, named, quoted
from pim.log.variants import Variants

EXCEL_ROWS = (65_535, 1_048_575)  # below a header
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
    if variants.event_count in EXCEL_ROWS:
        notes.append("The log has just as many rows as fit on an Excel sheet, so it may have been cut off there.")
    return notes

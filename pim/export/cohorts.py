"""Writes a comparison of two groups as a picture, a report, a table or JSON."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from pim.base.errors import InputError
from pim.base.xml.text import escape
from pim.drawing.block_layout import fit_row_width
from pim.drawing.cohorts import draw_groups
from pim.drawing.links import links_of
from pim.explanation.cohorts.comparison import Aspect, Comparison
from pim.explanation.cohorts.contrasts import LongWaits
from pim.explanation.cohorts.differences import Difference
from pim.explanation.cohorts.groups import LETTERS
from pim.explanation.cohorts.sentences import ASSOCIATION, BY_VALUE, METHOD, NONE_FOUND, figures_with_cases, lead
from pim.export.formats import FORMATS
from pim.export.images import to_pdf, to_png
from pim.export.report import FIGURE, cells, figure, page, settings_section
from pim.export.tables import case_table
from pim.log.writing import csv_bytes

TOP_DIFFERENCES = 50


@dataclass(frozen=True, eq=False)
class GroupsSubject:
    """What a download holds. The picture shows `aspect`; the report and the table hold both shares and waits."""

    comparison: Comparison
    aspect: Aspect
    settings: Mapping[str, object] = field(default_factory=dict)
    chosen: Difference | None = None
    row_width: float | None = None

    @cached_property
    def picture(self) -> str:
        return draw_groups(self.comparison, self.aspect, self.chosen, self.row_width)


def as_dict(comparison: Comparison) -> dict[str, object]:
    profiles = comparison.profiles
    return {
        "groups": list(comparison.groups.names),
        "cases": [own.cases for own in profiles],
        "fitness": [own.fitness for own in profiles],
        "fitting_cases": [own.fitting_cases for own in profiles],
        "median_duration_seconds": [own.median_duration for own in profiles],
        "clock": comparison.groups.log.clock.name,
        "differences": _records(comparison.shares),
        "waits": _records(comparison.waits),
        "attributes": [
            {"attribute": each.attribute, "value": value, "cases": [in_first, cases - in_first]}
            for each in comparison.attributes
            for value, in_first, cases in each.rates
        ],
    }


def _records(aspect: Aspect) -> list[dict[str, object]]:
    return [
        {
            "sentence": told.sentence,
            "kind": difference.contrast.part.kind.value,
            "source": told.source,
            "target": told.target,
            "cases": list(difference.contrast.cases),
            "median_seconds" if aspect.of_waits else "shares": list(difference.contrast.values),
            "p_value": difference.contrast.p_value,
        }
        | _long_waits(difference.contrast.long_waits)
        for difference, told in zip(aspect.differences, map(aspect.tell, aspect.differences), strict=True)
    ]


def _long_waits(waits: LongWaits | None) -> dict[str, object]:
    return {"at_least_seconds": waits.seconds, "shares": list(waits.shares)} if waits else {}


def difference_table(comparison: Comparison) -> pd.DataFrame:
    rows = [
        (
            "share of waits" if waits else "median wait in seconds" if aspect.of_waits else "share of cases",
            told.subject,
            each.contrast.part.kind.value,
            told.source,
            told.target,
            *(waits.shares if waits else each.contrast.values),
            *each.contrast.cases,
            each.contrast.p_value,
            waits and waits.seconds,
        )
        for aspect in (comparison.shares, comparison.waits)
        for each, told in zip(aspect.differences, map(aspect.tell, aspect.differences), strict=True)
        for waits in [each.contrast.long_waits]
    ]
    columns = ["measure", "difference", "kind", "source", "target", "a", "b", "cases_a", "cases_b", "p_value"]
    return pd.DataFrame(rows, columns=[*columns, "at_least_seconds"])


def case_list(comparison: Comparison, aspect: Aspect, difference: Difference) -> pd.DataFrame:
    """Return the cases behind a difference, each with its group. Variants keep their numbers from the Log page."""
    table, cases = case_table(comparison.groups.log, comparison.result), comparison.cases_of(aspect, difference)
    if comparison.groups.source_variants is not None:
        table["variant"] = comparison.groups.source_variants + 1
    if comparison.times and aspect.of_waits:
        table["wait_seconds"] = pd.Series(*reversed(comparison.times.first_waits(difference.id)))
    table = table.iloc[np.concatenate(cases)]
    table.insert(1, "group", np.repeat(comparison.groups.names, [len(own) for own in cases]))
    return table


def to_html(subject: GroupsSubject) -> bytes:
    comparison = subject.comparison
    groups, result = comparison.groups, comparison.result
    row_width = fit_row_width(result.tree, *FIGURE, links_of(result))
    header = cells("th", ["", *(f"{letter}: {name}" for letter, name in zip(LETTERS, groups.names, strict=True))])
    rows = "".join(f"<tr>{cells('th', row[:1])}{cells('td', row[1:])}</tr>" for row in comparison.profile_rows())
    parts = [f"<h2>Two groups</h2><table><tr>{header}</tr>{rows}</table>"]
    parts += [f"<p>{escape(note)}</p>" for note in (ASSOCIATION, METHOD, *groups.notes)]
    for title, aspect in (("Shares of cases", comparison.shares), ("Waiting times", comparison.waits)):
        if aspect.differences or not aspect.of_waits:
            parts += [
                f"<h2>{title}</h2>",
                _differences(aspect),
                figure(draw_groups(comparison, aspect, None, row_width)),
            ]
        elif comparison.times:
            parts += [f"<h2>{title}</h2>", _differences(aspect)]
    if comparison.attributes:
        sentences = cells("li", (each.sentence for each in comparison.attributes[:TOP_DIFFERENCES]))
        parts.append(f"<h2>Attributes</h2><p>{BY_VALUE}</p><ul>{sentences}</ul>")
    return page(groups.log.name, "\n".join([*parts, settings_section(subject.settings, groups.log)]))


def _differences(aspect: Aspect) -> str:
    if not aspect.differences:
        return f"<p>{NONE_FOUND}</p>"
    rows = []
    for difference in aspect.differences[:TOP_DIFFERENCES]:
        contrast = difference.contrast
        texts = figures_with_cases(contrast, aspect.of_waits)
        rows.append(
            f"<tr>{cells('td', [aspect.tell(difference).subject, lead(contrast, aspect.of_waits), *texts])}</tr>"
        )
    gap = "Gap of medians, or in points" if aspect.of_waits else "Gap in points"
    header = cells("th", ["Difference", gap, *(f"Group {letter}" for letter in LETTERS)])
    count = f"{len(rows)} of {len(aspect.differences):,}"
    table = f'<table class="ranked"><tr>{header}</tr>{"".join(rows)}</table>'
    return f"<p>Beyond chance, largest first, and last those that restate the split ({count}).</p>{table}"


class GroupsFormat(NamedTuple):
    title: str
    render: Callable[[GroupsSubject], bytes]


GROUPS_FORMATS = {
    ".svg": GroupsFormat(FORMATS[".svg"].title, lambda subject: subject.picture.encode()),
    ".png": GroupsFormat(FORMATS[".png"].title, lambda subject: to_png(subject.picture)),
    ".pdf": GroupsFormat(FORMATS[".pdf"].title, lambda subject: to_pdf(subject.picture)),
    ".html": GroupsFormat(FORMATS[".html"].title, to_html),
    ".csv": GroupsFormat("Differences (CSV)", lambda subject: csv_bytes(difference_table(subject.comparison))),
}


def groups_format_for(path: Path) -> GroupsFormat:
    if path.suffix.lower() not in GROUPS_FORMATS:
        raise InputError(
            f"Two groups cannot be written to {path.name!r}: end it in one of {', '.join(GROUPS_FORMATS)}."
        )
    return GROUPS_FORMATS[path.suffix.lower()]

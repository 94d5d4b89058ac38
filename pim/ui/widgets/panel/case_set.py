"""The panel that every set of cases has: its figures, what can be done with it, why these cases, and which."""

from collections.abc import Callable, Iterable, Iterator, Mapping

import numpy as np
import pandas as pd
import streamlit as st

from pim.base.wording import listed, share, short
from pim.conformance.result import Conformance
from pim.explanation.attributes import OTHER_CASES, SMALLEST_GROUP, Association
from pim.explanation.times import Spread, spread
from pim.export.tables import case_table
from pim.log.case_set import CaseSet
from pim.log.listings import case_list
from pim.log.summary import why_no_cases, why_no_times
from pim.log.writing import csv_bytes
from pim.session.analysis import associations, durations
from pim.session.narrowing import RuleOutcome
from pim.ui.widgets import markup
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.navigation import PAGES
from pim.ui.widgets.visitor import choose, current

IDS_SHOWN, ATTRIBUTES_SHOWN, ATTRIBUTES_FOLDED = 5, 2, 12
ASSOCIATION = "This is association, not cause. Differences that chance explains are left out."


def show(cases: CaseSet, key: str, prepare: Callable[[], None] | None = None) -> None:
    """Draw the whole panel. One that has more to say calls the parts itself."""
    markup.show(figures(cases), *times(cases))
    actions(cases, key, prepare=prepare)
    why(cases, key)
    links(cases, key)


def figures(cases: CaseSet, **more: str) -> str:
    size = cases.size
    values = {"Cases": f"{size:,}", "Share": share(size, cases.log.variants.case_count), **more}
    return markup.figures(values | {"Variants": f"{np.count_nonzero(cases.counts):,}"})


def times(cases: CaseSet, own: Mapping[str, Spread | None] | None = None) -> Iterator[str]:
    """Yield the `own` times of a part of the picture, and then the durations of the cases and of the others."""
    if obstacle := why_no_times(cases.log):
        yield markup.text(obstacle, "note")
    elif cases.size:
        seconds, clock = durations(cases.log), cases.log.clock
        spreads = dict(own or {})
        spreads["Duration of these cases"] = spread(seconds[cases.marked])
        spreads["Duration of the others"] = spread(seconds[cases.others])
        rows = [(name, clock.words(each.median), clock.words(each.mean)) for name, each in spreads.items() if each]
        yield markup.table((f"In {clock.name}", "Median", "Mean"), rows)


def actions(
    cases: CaseSet,
    key: str,
    outcome: RuleOutcome | None = None,
    result: Conformance | None = None,
    prepare: Callable[[], None] | None = None,
) -> None:
    """`result` adds each case's fitness to the download. `prepare` brings the set's whole log into view."""
    workspace = current()
    has_no_others = not (cases.size and (cases.log.cases or cases.log is workspace.log)) or cases.marked.all()

    def narrow(keep: bool) -> None:
        if prepare:
            prepare()
        workspace.narrow(cases, keep, outcome)

    def table() -> pd.DataFrame:
        return (case_table(cases.log, result) if result else case_list(cases.log))[cases.marked]

    with st.container(key=f"set_actions_{key}", horizontal=True, gap="xsmall"):
        for keep, label, icon in (
            (True, "Show only these cases", ":material/filter_alt:"),
            (False, "Leave them out", ":material/block:"),
        ):
            is_off = has_no_others or (keep and prepare is not None)
            st.button(label, f"keep_{keep}_{key}", icon=icon, disabled=bool(is_off), on_click=narrow, args=[keep])
        if st.button("Compare on Groups", f"compare_{key}", icon=":material/compare:", disabled=bool(has_no_others)):
            if prepare:
                prepare()
            workspace.compare(cases, outcome)
            st.switch_page(PAGES["Groups"])
        if cases.size and cases.log.cases:
            st.download_button(
                "Case list",
                lambda: csv_bytes(table()),
                f"{workspace.view.log_stem}-cases.csv",
                "text/csv",
                f"case_list_{key}",
                icon=":material/download:",
                on_click="ignore",
            )


def why(cases: CaseSet, key: str, unfolded: bool = True) -> None:
    """While the section is folded nothing is worked out, so that it does not slow the sliders down."""
    if cases.size and cases.others.any():
        section = st.expander("Why these cases?", unfolded, key=f"why_{key}", on_change="rerun")
        if section.open:
            with section:
                markup.show(*_reasons(cases))


def _reasons(cases: CaseSet) -> Iterator[str]:
    if obstacle := why_no_cases(cases.log):
        yield markup.text(obstacle, "note")
    elif found := associations(cases):
        total = cases.size + int(cases.others.sum())
        yield markup.text(f"They are {share(cases.size, total)} of all {total:,} {cases.population}, and:", "note")
        yield from rates(found[:ATTRIBUTES_SHOWN])
        if rest := found[ATTRIBUTES_SHOWN:ATTRIBUTES_FOLDED]:
            yield markup.folded(f"{len(rest)} more", rates(rest))
        yield markup.text(ASSOCIATION, "note")
    elif cases.size < SMALLEST_GROUP:
        yield markup.text(f"Under {SMALLEST_GROUP} cases are too few to tell.", "note")
    else:
        yield markup.text("No attribute, resource, hour or weekday stands out beyond chance.", "note")


def rates(found: Iterable[Association]) -> Iterator[str]:
    """Yield for each value the share of its cases that are in the set."""
    for each in found:
        yield markup.heading(short(each.attribute, 80))
        yield markup.bars(
            markup.Bar(
                short(value), chosen / cases, f"{share(chosen, cases)} of {cases:,}", "#9aa6b8" * (value == OTHER_CASES)
            )
            for value, chosen, cases in each.rates
        )
        if each.aliases:
            yield markup.text(f"Likewise {listed([short(name) for name in each.aliases], most=4)}.", "note")


def links(cases: CaseSet, key: str) -> None:
    if cases.log.cases and cases.size:
        id_links(cases.log.cases.ids[np.flatnonzero(cases.marked)[:IDS_SHOWN]], cases.size, key, "Cases")


def id_links(ids: Iterable[str], total: int, key: str, label: str, of_another_log: bool = False) -> None:
    """Show the first ids of `total` cases. Each opens its case on the Log page."""
    with st.container(key=f"case_links_{key}", horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.caption(f"{label}:" if total else f"{label}: no case", width="content")
        for number, case in enumerate(ids):
            total -= 1
            if st.button(literal(short(case, 24)), f"link_{key}_{number}", type="tertiary", disabled=of_another_log):
                choose(case_to_open=case)
                st.switch_page(PAGES["Log"])
        if total:
            st.caption(f"and {total:,} more", width="content")

"""The panel on a rule: its outcomes, and the cases of the chosen one."""

import streamlit as st

from pim.base.wording import counted, share, short
from pim.explanation.rules import RuleCheck
from pim.session.narrowing import RuleOutcome
from pim.ui.widgets import markup
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.panel import case_set
from pim.ui.widgets.visitor import choices, choose


def show(check: RuleCheck) -> None:
    counts, titles, total = check.counts, check.titles, check.case_count
    outcome = choices().outcome if counts.get(choices().outcome) else max(counts, key=counts.__getitem__)
    markup.show(markup.text(f"Of {counted(total, 'case')} with {short(check.rule.first)}:"))
    with st.container(key="outcomes", gap="xxsmall"):
        for name, count in counts.items():
            st.button(
                f"{literal(titles[name])} **{count:,} ({share(count, total)})**",
                f"outcome_{name}",
                type="primary" if name == outcome else "secondary",
                disabled=not count,
                width="stretch",
                on_click=choose,
                kwargs={"outcome": name},
            )
    cases = check.cases(outcome)
    markup.show(*case_set.times(cases))
    case_set.actions(cases, "rule", RuleOutcome(check.rule, outcome))
    case_set.why(cases, "rule")
    case_set.links(cases, "rule")

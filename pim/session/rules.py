"""The visitor's rules, checked on the cases in view."""

from contextlib import suppress
from dataclasses import replace

from pim.base.errors import InputError
from pim.base.wording import share
from pim.drawing.marks import Arc
from pim.explanation.rules import Rule, RuleCheck, check_activities, check_rule
from pim.log.case_set import CaseSet
from pim.log.event_log import EventLog
from pim.session.store import STORE
from pim.session.workspace import Workspace

ARC = "rule:"  # With the rule's number, this is the id of its arc.


def events_in_view(workspace: Workspace) -> EventLog:
    """Return the cases in view with all their events, also the hidden ones."""
    (_, whole, shown), log = workspace.logs, workspace.rule_log
    if log is whole:
        return shown
    if shown is whole or not shown.cases:
        return log
    return STORE.get(("events in view", log, shown), lambda _: CaseSet.everything(shown).in_log(log).as_log())


def check(workspace: Workspace, rule: Rule) -> RuleCheck:
    """Raises InputError if the rule does not apply to this log."""
    log = events_in_view(workspace)
    check_activities(rule, workspace.logs.full, workspace.view.filters)
    return STORE.get(("rule", log, rule), lambda _: check_rule(log, rule))


def checks(workspace: Workspace) -> list[RuleCheck]:
    """Check each rule of the view that applies to this log."""
    found = []
    for rule in workspace.view.rules:
        with suppress(InputError):
            found.append(check(workspace, rule))
    return found


def arcs(workspace: Workspace) -> tuple[Arc, ...]:
    """Return the id, the two activities and the label of each rule's arc on the model."""
    return tuple(
        Arc(f"{ARC}{workspace.view.rules.index(rule)}", rule.first, rule.then, f"{rule.label}: {met} met")
        for each in checks(workspace)
        for rule, met in [(each.rule, share(each.counts["met"], each.case_count))]
    )


def check_of_arc(workspace: Workspace, part: str | None) -> RuleCheck | None:
    rule = next((rule for number, rule in enumerate(workspace.view.rules) if part == f"{ARC}{number}"), None)
    return next((each for each in checks(workspace) if each.rule == rule), None) if rule else None


def chosen_rule(workspace: Workspace) -> Rule | None:
    """Return the rule whose outcomes are shown, or None while a new one is being made."""
    chosen, rules = workspace.choices, workspace.view.rules
    return None if chosen.rule_ends else chosen.rule if chosen.rule in rules else next(iter(rules), None)


def put(workspace: Workspace, rule: Rule, instead_of: Rule | None = None) -> None:
    """Add a rule to the view or have it replace one, and choose it."""
    rules = (rule if each == instead_of else each for each in workspace.view.rules)
    workspace.show(replace(workspace.view, rules=tuple(dict.fromkeys([*rules, rule]))))
    workspace.choices.rule, workspace.choices.rule_ends = rule, None


def delete(workspace: Workspace, rule: Rule) -> None:
    workspace.show(replace(workspace.view, rules=tuple(each for each in workspace.view.rules if each != rule)))

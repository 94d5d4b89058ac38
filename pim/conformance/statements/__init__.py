"""Statements: what holds in every run of a model, checked against the traces themselves."""

from dataclasses import dataclass

import numpy as np

from pim.conformance.petri.states import StateSpace
from pim.conformance.statements.claims import ALWAYS, BEFORE, BEGINS_FIRST, EXCLUDES, ONCE, REQUIRES, tree_claims
from pim.conformance.statements.evidence import Evidence, common_activities
from pim.conformance.statements.state_space import space_claims
from pim.log.variants import Variants
from pim.model.tokens import encode
from pim.model.tree import ProcessTree

KINDS = {ALWAYS: "always", ONCE: "once", REQUIRES: "requires", BEFORE: "before", EXCLUDES: "excludes"}
NEVER = np.iinfo(np.int64).max

Behaviour = ProcessTree | StateSpace  # in a tree, each activity occurs once


@dataclass(frozen=True, slots=True)
class FalseStatement:
    """Something that the model says and most cases contradict: `against` of the `concerned` ones."""

    kind: str
    activities: tuple[str, ...]
    against: int
    concerned: int


def false_statements(variants: Variants, model: Behaviour) -> list[FalseStatement]:
    """Return the model's statements that most cases contradict, the most contradicted first."""
    names, claims = _claims(model)
    evidence, found = Evidence(variants, names), []
    false = claims & evidence.contradicted
    for flag, (against, concerned) in evidence.tallies.items():
        cells = np.nonzero(false & flag)
        for a, b, *tally in np.column_stack((*cells, against[cells], concerned[cells])).tolist():
            found.append(FalseStatement(KINDS[flag], (names[a],) if a == b else (names[a], names[b]), *tally))
    return sorted(found, key=lambda statement: -statement.against)


def orders_shown(variants: Variants, model: Behaviour) -> float:
    """Return the share of the log's firm orders that the model has too.

    It is low if a model is true by saying little.
    """
    names, claims = _claims(model)
    firm = Evidence(variants, common_activities(variants)).firm_orders.sum()
    shown = Evidence(variants, names).firm_orders & (claims & BEGINS_FIRST > 0)
    return float(shown.sum() / firm) if firm else 1.0


def variants_against(variants: Variants, statement: FalseStatement) -> np.ndarray:
    """Return the variants whose cases contradict the statement, in rising order."""
    (first_a, events_a), (first_b, events_b) = (_occurrences(variants, statement.activities[at]) for at in (0, -1))
    against = {
        "always": events_a == 0,
        "once": events_a > 1,
        "requires": (events_a > 0) & (events_b == 0),
        "before": (events_a > 0) & (first_b < first_a),
        "excludes": (events_a > 0) & (events_b > 0),
    }
    return np.flatnonzero(against[statement.kind])


def variants_with(variants: Variants, activity: str) -> np.ndarray:
    return np.flatnonzero(_occurrences(variants, activity)[1])


def _occurrences(variants: Variants, activity: str) -> tuple[np.ndarray, np.ndarray]:
    """Return for each variant the activity's first position, or NEVER, and its number of events."""
    code = variants.activities.index(activity) if activity in variants.activities else -1
    positions = np.flatnonzero(variants.events == code)
    holders = variants.offsets.searchsorted(positions, "right") - 1
    first = np.full(len(variants), NEVER)
    np.minimum.at(first, holders, positions)
    return first, np.bincount(holders, minlength=len(variants))


def _claims(model: Behaviour) -> tuple[tuple[str, ...], np.ndarray]:
    if isinstance(model, StateSpace):
        return model.activities, space_claims(model)
    names = tuple(sorted(model.activities))
    return names, tree_claims(encode(model, names), np.ones(len(names), np.bool_))

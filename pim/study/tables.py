"""Turns the answers into tidy tables, with one row for each observation."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime

import pandas as pd

from pim.drawing.svg import NAMES
from pim.model.graph import FlowGraph
from pim.study.participant import PENS, Participant
from pim.study.results import LogResults, log_results
from pim.study.storage import Study

_WHO, _WHERE = ["participant", "background"], ["process", "log"]
_ELEMENT = ["element", "kind", "label"]
_SETTING = ["percentile", "top_k", "size", "fitness", "precision"]


def tidy_tables(study: Study, people: Sequence[Participant]) -> dict[str, pd.DataFrame]:
    logs, questions = log_results(study, people), study.wording.questions
    tables = {
        "participants": pd.DataFrame(
            [(*_who(one), _time(one.joined), _time(one.last_active), one.finished) for one in people],
            columns=[*_WHO, "joined", "last_active", "finished"],
        ),
        "replies": pd.DataFrame(
            [(*_who(one), q.text, one.reply(n)) for one in people for n, q in enumerate(questions) if one.reply(n)],
            columns=[*_WHO, "question", "reply"],
        ),
    }
    for name, rows, columns in (
        ("rankings", _rankings, [*_WHO, "model", "shown_as", "rank"]),
        ("reasons", _reasons, [*_WHO, "favourite", "letters", "reason"]),
        ("marks", _marks, [*_WHO, "model", *_ELEMENT, "pen"]),
        ("heat", _heat, ["model", *_ELEMENT, "seen_by", *PENS]),
        ("slider_moves", _moves, [*_WHO, "move", "seconds", *_SETTING]),
        ("slider_choices", _choices, [*_WHO, "moves", *_SETTING]),
    ):
        found = [(results.index + 1, results.log.name, *row) for results in logs for row in rows(results)]
        tables[name] = pd.DataFrame(found, columns=[*_WHERE, *columns])
    return tables


def _rankings(results: LogResults) -> Iterator[tuple]:
    for person in results.participants:
        for model, rank in enumerate(person.ranks(results.index) or []):
            yield *_who(person), results.names[model], person.letter(results.index, model), rank


def _reasons(results: LogResults) -> Iterator[tuple]:
    """Yield each reason with the models behind its writer's letters, as reasons speak of A, B and C."""
    for person in results.participants:
        if reason := person.reason(results.index):
            ranks = person.ranks(results.index)
            order = person.orders[results.index]
            letters = ", ".join(f"{person.letter(results.index, model)}: {results.names[model]}" for model in order)
            yield *_who(person), results.names[ranks.index(1)] if ranks else None, letters, reason


def _marks(results: LogResults) -> Iterator[tuple]:
    for index, model in enumerate(results.log.models):
        elements = _elements(model.graph)
        for person in results.participants:
            for element, pen in person.marks(results.index, index).items():
                yield *_who(person), model.name, element, *elements[element], pen


def _heat(results: LogResults) -> Iterator[tuple]:
    for index, model in enumerate(results.log.models):
        viewers, counts = results.viewers(index), [results.marks(index, pen) for pen in PENS]
        for element, about in _elements(model.graph).items():
            yield model.name, element, *about, viewers, *(count[element] for count in counts)


def _moves(results: LogResults) -> Iterator[tuple]:
    for person in results.participants:
        for number, (seconds, *setting) in enumerate(person.path(results.index)):
            if stop := results.log.sliders and results.log.sliders.stop(*setting):
                yield *_who(person), number, seconds, *(getattr(stop, name) for name in _SETTING)


def _choices(results: LogResults) -> Iterator[tuple]:
    for person in results.participants:
        if stop := results.choice(person):
            yield *_who(person), len(person.path(results.index)[1:]), *(getattr(stop, name) for name in _SETTING)


def _elements(graph: FlowGraph) -> dict[str, tuple[str, str]]:
    """Return the kind and label of each node and flow."""
    nodes = {node.id: (node.kind.value, node.label or NAMES.get(node.kind, "")) for node in graph.nodes}
    return nodes | {flow.id: ("flow", f"{nodes[flow.source][1]} → {nodes[flow.target][1]}") for flow in graph.flows}


def _who(person: Participant) -> tuple[int, str | None]:
    return person.number, person.background


def _time(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).isoformat(timespec="seconds")

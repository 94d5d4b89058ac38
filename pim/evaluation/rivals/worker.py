"""The child process. It reads pickled requests, and answers each with a model and its time, or with an error's text."""

import os
import pickle
import queue
import sys
import threading
import time
from typing import Any

from pim.base.errors import InputError
from pim.evaluation.rivals import RIVALS
from pim.model.diagram import Diagram, Model
from pim.model.graph import NodeKind
from pim.model.graph_builder import GraphBuilder
from pim.model.pm4py_trees import from_pm4py
from pim.model.structure import graph_tree

Traces = list[tuple[tuple[str, ...], int]]
KINDS = {
    "StartEvent": NodeKind.START,
    "EndEvent": NodeKind.END,
    "Task": NodeKind.TASK,
    "ExclusiveGateway": NodeKind.XOR,
    "ParallelGateway": NodeKind.AND,
}


def main() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever pm4py prints stays out of the answers
    # On Windows, loading SciPy's libraries deadlocks while another thread reads standard input. pm4py imports some
    # modules only when it mines, so each miner runs once before that thread starts, and before any run is timed.
    for rival in RIVALS:
        _mine(rival, RIVALS[rival].default, [(("a", "b", "c"), 1), (("a", "c", "b"), 1)])
    requests: queue.SimpleQueue[tuple[str, float, Traces]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[requests], daemon=True).start()
    answer: object = "ready"
    while True:
        answers.write(pickle.dumps(answer))
        answers.flush()
        try:
            answer = _mine(*requests.get())
        except Exception as error:
            answer = str(error) if isinstance(error, InputError) else f"pm4py raised {error!r}."


def _listen(requests: queue.SimpleQueue[Any]) -> None:
    """Queue the requests, and end this process when the pipe closes, as it does even if the parent is killed."""
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _mine(rival: str, parameter: float, traces: Traces) -> tuple[Model, float]:
    import pm4py
    from pm4py.objects.log.obj import EventLog, Trace

    log = EventLog()
    for activities, cases in traces:
        trace = Trace([{"concept:name": activity} for activity in activities])
        for _ in range(cases):
            log.append(trace)
    began = time.perf_counter()
    if rival == "imf":
        model = pm4py.discover_process_tree_inductive(log, noise_threshold=parameter)
    else:
        model = pm4py.discover_bpmn_split_miner(log, eta=parameter)
    seconds = time.perf_counter() - began
    return from_pm4py(model) if rival == "imf" else _diagram_of(model), seconds


def _diagram_of(bpmn: Any) -> Diagram:
    builder, ids = GraphBuilder(), {}
    for node in sorted(bpmn.get_nodes(), key=lambda node: node.get_id()):
        kind = KINDS.get(type(node).__name__)
        if kind is None:
            raise InputError("its model has an OR gateway, which cannot be scored.")
        ids[node] = builder.add(kind, "", node.get_name() if kind is NodeKind.TASK else None)
    for source, target in sorted((ids[flow.get_source()], ids[flow.get_target()]) for flow in bpmn.get_flows()):
        builder.connect(source, target)
    graph = builder.graph()
    return Diagram(graph, graph_tree(graph))


if __name__ == "__main__":
    main()

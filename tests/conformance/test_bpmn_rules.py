"""Which runs a BPMN model allows, against verdicts worked out from BPMN 2.0 and against an independent token game."""

import random
from io import BytesIO
from itertools import count

import pytest

from pim.base.errors import InputError
from pim.conformance.result import align
from pim.drawing.picture import draw
from pim.export.formats import FORMATS
from pim.export.subject import Subject
from pim.model.files import open_model
from tests.conformance.test_any_model import assert_yellow_just_where_it_costs, checked, costs
from tests.examples import log_of
from tests.model import token_game
from tests.model.drawn import bpmn, elements, with_coordinates

ERROR, ESCALATION = "<errorEventDefinition/>", "<escalationEventDefinition/>"
TERMINATE, MESSAGE = "<terminateEventDefinition/>", "<messageEventDefinition/>"
CYCLE = "<timerEventDefinition><timeCycle>R/P1D</timeCycle></timerEventDefinition>"
DELAY = "<timerEventDefinition><timeDuration>P1D</timeDuration></timerEventDefinition>"
PARALLEL_INSTANCES = "<multiInstanceLoopCharacteristics/>"
CODES = '<error id="e1" errorCode="1"/><error id="e2" errorCode="2"/><error id="also1" errorCode="1"/>'


def node(tag, name, inner="", more=""):
    return f'<{tag} id="{name}" {more}>{inner}</{tag}>'


def end(name, definition):
    return node("endEvent", name, definition)


def on(name, host, definition, interrupts=True):
    return node("boundaryEvent", name, definition, f'attachedToRef="{host}" cancelActivity="{str(interrupts).lower()}"')


def sub(name, paths, marker="", **given):
    return node("subProcess", name, marker + elements(paths, **given))


def handler(name, paths, definition, interrupts=True, **given):
    """An event subprocess, whose start event is the first word of `paths`."""
    start = paths.split()[0]
    given[start] = node("startEvent", start, definition, f'isInterrupting="{str(interrupts).lower()}"')
    return node("subProcess", name, elements(paths, **given), 'triggeredByEvent="true"')


def conditions(document, *flows):
    for flow in flows:
        ends = 'sourceRef="{}" targetRef="{}"'.format(*flow.split())
        document = document.replace(f"{ends}/>".encode(), f"{ends}><conditionExpression/></sequenceFlow>".encode())
    return document


def error(reference):
    return f'<errorEventDefinition errorRef="{reference}"/>'


def escalating(interrupts, inner="start2 a xor b end3; xor r up", tag="endEvent"):
    given = {"s": sub("s", inner, up=node(tag, "up", ESCALATION)), "on": on("on", "s", ESCALATION, interrupts)}
    return bpmn("start s p end1; on h end2", **given)


def two_levels(middle, inner="start3 a xor b end4; xor r err", **given):
    outer = sub("s", middle, t=sub("t", inner, err=end("err", ERROR)), **given)
    return bpmn("start s p end1; on h end2", s=outer, on=on("on", "s", ERROR))


OR_DEFAULT = {"or1": node("inclusiveGateway", "or1", more='default="or1_d"')}
TASK_DEFAULT = {"a": node("task", "a", more='name="a" default="a_d"')}
THROW_THEN_B = ("start2 a up b end3", "intermediateThrowEvent")
# Each model, with traces that fit and traces that deviate.
MODELS = {
    "OR join behind an XOR": (
        bpmn("start or1 a or2 d end1; or1 b xor c or2; xor u end2"),
        "abdu abud abcd ad bu",
        "abdc adb",
    ),
    "OR join behind two XORs": (bpmn("start and a or d end1; and b xor1 xor2 c or; xor2 u end2"), "abdu", "abdc"),
    "default of an OR gateway": (
        conditions(bpmn("start a or1 b or2 end; or1 c or2; or1 d or2", **OR_DEFAULT), "or1 b", "or1 c"),
        "abc ab ac ad",
        "abd abcd a",
    ),
    "default with no conditions written": (
        bpmn("start a or1 b or2 end; or1 c or2; or1 d or2", **OR_DEFAULT),
        "abc ab ad",
        "abd",
    ),
    "default of a task": (
        conditions(bpmn("start a b end; a c end; a d end", **TASK_DEFAULT), "a b", "a c"),
        "abc ac ad",
        "acd a",
    ),
    "flow with no condition": (conditions(bpmn("start a b end1; a c end2"), "a c"), "ab abc acb", "ac a"),
    "flow with no condition, and a default": (
        conditions(bpmn("start a b end; a c end; a d end", **TASK_DEFAULT), "a c"),
        "abc adb",
        "ab ac ad abcd",
    ),
    "OR gateway with a flow that has no condition": (
        conditions(bpmn("start or1 b or2 d end; or1 c or2"), "or1 c"),
        "bd cbd",
        "cd bdc",
    ),
    "escalation end": (escalating(True), "abp arh", "arp h abh arhp"),
    "escalation end that does not interrupt": (escalating(False), "abp arhp arph", "arh arp abph harp"),
    "escalation on the way": (escalating(True, *THROW_THEN_B), "ah", "abp abh ahb"),
    "escalation on the way that does not interrupt": (escalating(False, *THROW_THEN_B), "ahbp abph", "abp habp ah"),
    "escalation that nothing catches": (
        bpmn("start s p end1", s=sub("s", "start2 and a up; and b end2", up=end("up", ESCALATION))),
        "abp bap",
        "ap ab",
    ),
    "repeating timer": (
        bpmn("start a b end1; on r q end2", on=on("on", "b", CYCLE, False)),
        "ab arqb arqrqb arrrrrrbqqqqqq",
        "rqab arb abq arrqb",
    ),
    "timer that fires once": (bpmn("start a b end1; on r end2", on=on("on", "b", DELAY, False)), "ab arb abr", "arrb"),
    "repeating message in a subprocess": (
        bpmn("start s p end1", s=sub("s", "start2 a end2; on r end2", on=on("on", "a", MESSAGE, False))),
        "ap rrarp",
        "apr rapp",
    ),
    "terminate": (bpmn("start and a stop; and b c end", stop=end("stop", TERMINATE)), "a ba bca", "abc ab bc"),
    "terminate behind a choice": (
        bpmn("start and a xor stop; xor d end; and b c end", stop=end("stop", TERMINATE)),
        "a ba abcd",
        "ab abc",
    ),
    "terminate behind a timer": (
        bpmn("start and a t stop; and b c end", stop=end("stop", TERMINATE), t=node("intermediateCatchEvent", "t")),
        "a ab abc",
        "bc",
    ),
    "terminate behind an OR join": (
        bpmn("start and a or stop; and b xor or; xor u end", stop=end("stop", TERMINATE)),
        "ab bua",
        "abu",
    ),
    "terminate in a subprocess": (
        bpmn("start and s p end1; and q end1", s=sub("s", "start2 and2 a x; and2 b c end2", x=end("x", TERMINATE))),
        "apq baqp",
        "abpq a ap",
    ),
    "error caught two levels up": (two_levels("start2 t m end3"), "abmp arh", "armp abh h"),
    "error that stops a branch between": (two_levels("start2 and t end3; and m n end3"), "marh abmnp", "armh armnp"),
    "error caught by the nearer boundary": (
        two_levels("start2 t m end3; near g end3", near=on("near", "t", ERROR)),
        "argp abmp",
        "armp",
    ),
    "subprocess that always fails": (two_levels("start2 t m end3", "start3 a err"), "ah", "mp amp"),
    "errors by their codes": (
        bpmn(
            "start s p end1; one g end1; two h end1; any k end1",
            CODES,
            s=sub("s", "start2 xor a x; xor b y; xor c end2", x=end("x", error("also1")), y=end("y", error("e2"))),
            **{"one": on("one", "s", error("e1")), "two": on("two", "s", error("e2")), "any": on("any", "s", ERROR)},
        ),
        "ag bh cp k",
        "ah bg ap",
    ),
    "error that nothing catches": (
        bpmn("start s p end1", s=sub("s", "start2 xor a err; xor b end2", err=end("err", ERROR))),
        "a ap bp",
        "b",
    ),
    "event subprocess": (
        bpmn("start a b end", e=handler("e", "start2 x y end2", MESSAGE)),
        "ab axy xy",
        "axyb ax axyxy",
    ),
    "event subprocess that does not interrupt": (
        bpmn("start s p end1", s=sub("s", "start2 a b end2", e=handler("e", "start3 x y end3", MESSAGE, False))),
        "abp axbyp xxayybp",
        "axyp abxpy abpxy",
    ),
    "event subprocess for an error": (
        bpmn(
            "start s p end1",
            s=sub("s", "start2 a xor b end2; xor r f", f=end("f", ERROR), e=handler("e", "start3 x end3", ERROR)),
        ),
        "abp arxp",
        "arp axp arx",
    ),
    "event subprocess for an escalation": (
        bpmn(
            "start s p end1",
            s=sub("s", "start2 xor a up; xor b end2", up=end("up", ESCALATION)),
            e=handler("e", "start3 x end3", ESCALATION, False),
        ),
        "bp axp apx",
        "ap bpx ax",
    ),
    "parallel instances": (
        bpmn("start s p end1", s=sub("s", "start2 a b end2", PARALLEL_INSTANCES)),
        "abp aabbp aaaaaabbbbbbp",
        "aabp bap apb",
    ),
    "parallel instances with a completion condition": (
        bpmn(
            "start s p end1",
            s=sub("s", "start2 a b end2", node("multiInstanceLoopCharacteristics", "m", "<completionCondition/>")),
        ),
        "abp aabp",
        "bap aabpb",
    ),
    "ad hoc": (bpmn("start s p end", s=node("adHocSubProcess", "s", elements("a; b c"))), "ap bacp", "bp cbp"),
    "branches that share the end of a subprocess": (
        bpmn("start s p end1", s=sub("s", "start2 and a xor c end2; and b xor")),
        "acbcp abccp",
        "acpbcp",
    ),
}


@pytest.mark.parametrize("name", MODELS)
def test_verdicts(name):
    document, fitting, others = MODELS[name]
    result, _ = checked(document, f"{fitting} {others}".split())
    assert {"".join(trace) for trace, cost in costs(result).items() if not cost} == set(fitting.split())
    assert all(result.variant_costs[variant] for path in result.deviations for variant in path.variants)


def test_every_repeat_of_an_event_is_counted_in_the_picture():
    result, _ = checked(MODELS["repeating timer"][0], ["arrrrrrbqqqqqq"])
    assert {result.node_counts[node.id] for node in result.graph.nodes if node.label in ("r", "q")} == {6}
    assert_yellow_just_where_it_costs(result)


DRAWN = with_coordinates(
    conditions(
        bpmn(
            "start a or1 b or2 end; or1 c or2; or1 d or2",
            e=handler("e", "start2 x end2", MESSAGE),
            f=handler("f", "start3 y end3", CYCLE, False),
            **OR_DEFAULT,
        ),
        *("or1 b", "or1 c"),
    ),
    **{"start": (0, 200), "a": (140, 200), "or1": (280, 200), "or2": (600, 200), "end": (700, 200)},
    **{"b": (440, 80), "c": (440, 200), "d": (440, 320)},
    **{"e": (160, 500, 360, 160), "start2": (30, 500), "x": (160, 500), "end2": (290, 500)},
    **{"f": (600, 500, 360, 160), "start3": (470, 500), "y": (600, 500), "end3": (730, 500)},
)


def test_event_subprocesses_and_default_flows_keep_their_drawing():
    result, _ = checked(DRAWN, ["abc", "ad", "ax", "yayby", "abd", "axb"])
    assert result.model.drawing
    assert {"".join(trace) for trace, cost in costs(result).items() if cost} == {"abd", "axb"}
    assert_yellow_just_where_it_costs(result)
    assert draw(result.model, result).count('class="frame"') == 2


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (
            bpmn("start s end1", s=sub("s", "start2 or1 a or2 c end2; or1 b or2", PARALLEL_INSTANCES)),
            "the sub process 's' can run several times at once",
        ),
        (
            bpmn(
                "start a end; on s p end", on=on("on", "a", CYCLE, False), s=sub("s", "start2 and b end2; and c end2")
            ),
            "several times at once through the boundary event 'on'",
        ),
        (
            bpmn(
                "start s end1; on t p end1",
                s=sub(
                    "s", "start2 xor1 a up xor2 end2; xor2 xor1", up=node("intermediateThrowEvent", "up", ESCALATION)
                ),
                on=on("on", "s", ESCALATION, False),
                t=sub("t", "start3 and b end3; and c end3"),
            ),
            "the sub process 't' can run several times at once",
        ),
        (
            bpmn("start a end", undo=node("task", "undo", more='name="b" isForCompensation="true"')),
            "the log has the task 'b' .undo., which runs on compensation",
        ),
        (bpmn("start and a x c end; and b x", x=node("complexGateway", "x")), "the complex gateway 'x' joins"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_judged_is_refused_by_name(document, words):
    with pytest.raises(InputError, match=words):
        checked(document, ["abc"])


@pytest.mark.parametrize(
    "name",
    [
        "OR join behind an XOR",
        "flow with no condition",
        "repeating timer",
        "terminate",
        "error that stops a branch between",
        "event subprocess",
    ],
)
def test_pm4py_finds_the_same_costs_on_the_pnml_export(name, tmp_path):
    import pm4py
    from pm4py.algo.conformance.alignments.petri_net import algorithm as aligner
    from pm4py.objects.log.obj import Event, Trace

    document, fitting, others = MODELS[name]
    result, _ = checked(document, f"{fitting} {others}".split())
    (tmp_path / "model.pnml").write_bytes(FORMATS[".pnml"].render(Subject(result.model)))
    net = pm4py.read_pnml(str(tmp_path / "model.pnml"))
    for trace, cost in costs(result).items():
        events = Trace([Event({"concept:name": activity}) for activity in trace])
        found = aligner.apply_trace(events, *net, variant=aligner.Variants.VERSION_DIJKSTRA_NO_HEURISTICS)
        assert found["cost"] // 10_000 == cost, trace


def test_pnml_is_refused_where_the_states_are_too_many_to_write():
    branches = "; ".join(f"or1 a{number} b{number} or2" for number in range(6))
    model = open_model(bpmn(f"start or1; {branches}; or2 end")).for_log(()).model
    assert "too many states" in FORMATS[".pnml"].obstacle(model)


def random_content(rng, numbers, depth, start=""):
    """The paths and unusual elements of a process with subprocesses, boundary events and event subprocesses."""
    given, paths = {}, []

    def named(stem):
        return f"{stem}{next(numbers)}"

    def finish():
        name = named("end")
        given[name] = end(name, rng.choice(["", "", TERMINATE, ERROR, ESCALATION]))
        return name

    def catching():
        definition = rng.choice([MESSAGE, ERROR, ESCALATION])
        return definition, definition == ERROR or rng.random() < 0.6

    def step():
        name = named("t")
        if depth and rng.random() < 0.4:
            inner, unusual = random_content(rng, numbers, depth - 1)
            given[name] = sub(name, inner, **unusual)
        elif rng.random() < 0.15:
            given[name] = node("intermediateThrowEvent", name, ESCALATION)
            return name
        if rng.random() < (0.7 if name in given else 0.1):
            event = named("on")
            given[event] = on(event, name, *catching())
            paths.append(f"{event} {named('t')} {finish()}")
        return name

    start, kind = start or named("start"), rng.choice(["xor", "and", "or"])
    split, join = named(kind), named(rng.choice([kind, "or"]))
    if rng.random() < 0.5:
        paths.insert(0, f"{start} {split} {step()} {finish()}; {split} {step()} {finish()}")
    else:
        paths.insert(0, f"{start} {split} {step()} {join} {named('t')} {finish()}; {split} {step()} {join}")
    if rng.random() < 0.3:
        name, last = named("e"), named("end")
        given[name] = handler(name, f"{named('start')} {named('t')} {last}", *catching())
    return "; ".join(paths), given


def test_no_run_of_a_random_model_is_called_a_deviation():
    measured = 0
    for seed in range(40):
        rng = random.Random(seed)
        paths, given = random_content(rng, count(), depth=rng.choice([1, 1, 2]))
        document = bpmn(paths, **given)
        [process] = token_game.processes(BytesIO(document))
        runs = {token_game.random_run(process, rng, 60) for _ in range(25)} - {None}
        variants = log_of([*runs, ("extra",)]).variants
        try:
            result = align(variants, open_model(document).for_log(variants.activities).model)
        except InputError as refusal:
            assert "several times at once" in str(refusal) or "too many" in str(refusal), seed
            continue
        assert not any(costs(result)[run] for run in runs), seed
        assert all(result.variant_costs[variant] for path in result.deviations for variant in path.variants), seed
        measured += 1
    assert measured >= 30

"""Checking a log against models as people draw them."""

import json
import random
from pathlib import Path
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from pim.base.errors import InputError
from pim.cli import main
from pim.conformance.result import align
from pim.drawing.picture import draw
from pim.explanation.detour_sentences import Narrator
from pim.export.formats import FORMATS
from pim.export.subject import Subject
from pim.log.reading.reader import read
from pim.log.writing import log_xes
from pim.model.diagram import Diagram
from pim.model.files import open_model
from pim.model.graph import tree_graph
from tests import referee
from tests.examples import data_file, log_of, random_tree, tree_of
from tests.model import token_game
from tests.model.drawn import bpmn, elements, pnml, with_coordinates

FILES = Path(__file__).parents[1] / "model" / "misread"
EXPECTED = json.loads((FILES / "expected.json").read_text("utf-8"))
RANDOM_GRAPHS = 25
TERMINATE = '<endEvent id="end2"><terminateEventDefinition/></endEvent>'
ERROR = '<endEvent id="end4"><errorEventDefinition/></endEvent>'


def checked(source, traces, pool=None):
    """The result, and all notes as one text."""
    variants = log_of(traces).variants
    reading = open_model(source).for_log(variants.activities, pool)
    result = align(variants, reading.model)
    return result, " ".join(reading.notes + result.notes)


def costs(result):
    return {result.variants.trace(variant): cost for variant, cost in enumerate(result.variant_costs.tolist())}


def sentences(result):
    return [Narrator(result).describe(detour).sentence for detour in result.detours]


def boundary(host, inner="", more=""):
    return f'<boundaryEvent id="on" attachedToRef="{host}" {more}>{inner}</boundaryEvent>'


def subprocess(paths, **given):
    return f'<subProcess id="s" name="s">{elements(paths, **given)}</subProcess>'


def noisy(trace, rng):
    trace = list(trace)
    for _ in range(rng.randint(1, 3)):
        moved = trace.pop(rng.randrange(len(trace))) if trace else "extra"
        for name in rng.choice([[], [moved], [moved, moved], [moved, "extra"]]):
            trace.insert(rng.randint(0, len(trace)), name)
    return tuple(trace)


def assert_yellow_just_where_it_costs(result):
    deviating = {variant for path in result.deviations for variant in path.variants.tolist()}
    assert deviating == {variant for variant, cost in enumerate(result.variant_costs) if cost}
    assert all(sentences(result))


@pytest.mark.parametrize("name", EXPECTED)
def test_each_file_costs_what_is_expected(name):
    result = CliRunner().invoke(main, ["check", str(FILES / EXPECTED[name]["log"]), str(FILES / name), "--json"])
    assert json.loads(result.stdout)["cost"] == EXPECTED[name]["cost"]


MODELS = {
    "early exits": (bpmn("start a xor1 b xor2 a; xor1 c end1; xor2 d end2"), "ac abd ababd", "ab acd"),
    "repeated names": (bpmn("start a b a2 end", a2='<task id="a2" name="a"/>'), "aba", "ab aab"),
    "OR": (bpmn("start or1 a or2 d end; or1 b c or2"), "ad bcd bacd", "d adbc bd"),
    "OR join in a loop": (
        bpmn("start xor1 and1 or1 a or2 and2 xor2 end; or1 b or2; and1 c and2; xor2 xor1"),
        "ac abc acbc",
        "a",
    ),
    "terminate": (bpmn("start and a b end1; and c end2", end2=TERMINATE), "c ac abc", "ab bc"),
    "interrupted task": (bpmn("start a b c end1; on x end2", on=boundary("b")), "abc ax abx", "abcx x"),
    "not interrupting": (
        bpmn("start a b end1; on x end2", on=boundary("a", more='cancelActivity="false"')),
        "ab xab abx",
        "ax",
    ),
    "interrupted subprocess": (
        bpmn("start s d end1; on x end2", s=subprocess("start2 and a b end3; and c end3"), on=boundary("s")),
        "acbd x ax cax abcx",
        "adc axb abd abcdd",
    ),
    "error in a subprocess": (
        bpmn(
            "start s d end1; on x end2",
            s=subprocess("start2 and a xor end3; xor b end4; and c end5", end4=ERROR),
            on=boundary("s", "<errorEventDefinition/>"),
        ),
        "acd cad abx acbx",
        "ax abcd ad",
    ),
    "ad hoc": (
        bpmn("start s d end", s=f'<adHocSubProcess id="s">{elements("a; b c")}</adHocSubProcess>'),
        "ad bcaad",
        "bd",
    ),
    "unsafe": (bpmn("start and a xor c end; and b xor"), "acbc abcc", "abc"),
    "unsound": (bpmn("start xor1 a end1; xor1 xor2 b and end2; xor2 c and"), "a", "b bc"),
    "two final places": (pnml("p0 a p1; p0 b p2", final=""), "a b", "ab"),
    "inhibitor arc": (
        pnml("p0 tau1 p1 a p3 tau2 p9; tau1 p2 b p4 tau2").replace(
            b"</page>", b'<arc id="i" source="p1" target="b"><arctype><text>inhibitor</text></arctype></arc></page>'
        ),
        "ab",
        "ba",
    ),
}


@pytest.mark.parametrize(
    "name",
    [
        "t5",  # WoPeD numbers the copies of an operator, so their ids are not their names
        "hid_3",
        'x</text></name><toolspecific tool="ProM"><type>$invisible$</type></toolspecific><name><text>',
    ],
)
def test_more_marks_of_silent_steps_and_proms_event_types(name):
    net = pnml("p0 a p1 x p2 b p9").replace(b">x<", f">{name}<".encode())
    assert checked(net.replace(b">a<", rb">a\ncomplete<").replace(b">b<", b">b+<"), ["ab"])[0].cost == 0


@pytest.mark.parametrize("name", MODELS)
def test_runs_of_the_model_cost_nothing_and_others_do(name):
    document, fitting, others = MODELS[name]
    result, _ = checked(document, f"{fitting} {others}".split())
    assert {"".join(trace) for trace, cost in costs(result).items() if not cost} == set(fitting.split())
    if name != "inhibitor arc":  # no flow shows that rule, so a case can break it and keep to the flows
        assert_yellow_just_where_it_costs(result)


@pytest.mark.parametrize("name", MODELS)
def test_every_export_works_and_a_model_file_has_the_same_costs(name):
    document, fitting, others = MODELS[name]
    traces = f"{fitting} {others}".split()
    result, _ = checked(document, traces)
    subject = Subject(result.model, result, log_of(traces))
    for extension in (".svg", ".html", ".csv", ".dot", ".bpmn", ".pnml", ".ptml"):
        if not FORMATS[extension].obstacle(result.model):
            written = FORMATS[extension].render(subject)
            assert written
            if extension in (".bpmn", ".pnml", ".ptml"):
                assert costs(checked(written, traces)[0]) == costs(result)


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (MODELS["unsound"][0], "get stuck at the parallel gateway 'and'"),
        (MODELS["unsound"][0], "in no run that ends: “b” and “c”"),
        (MODELS["unsafe"][0], "without waiting for each other before the task 'c'"),
        (bpmn("start a end; stray b"), "Left out, with no flow from the start: the task 'stray'"),
        (bpmn("start a end; a gone", gone=""), "Left out, with a loose end: the sequence flow 'a_gone'"),
        (bpmn("start a b end", b='<task id="b"/>'), "have no name"),
        (pnml("p0 a p1 t7 p9; b p9"), "no input place: the transition 'b'"),
        (pnml("p0 a p1 t7 p9"), "taken as silent, by their names: “t7”"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_notes_point_at_the_fault(document, words):
    assert words in checked(document, ["a"])[1]


def test_a_model_with_no_complete_run_is_refused_with_its_fault():
    with pytest.raises(InputError, match=r"No run .* stuck at the parallel gateway 'and'"):
        checked(bpmn("start xor a and end; xor b and"), ["a"])


def test_the_log_chooses_the_pool_unless_one_is_named():
    pools = '<collaboration><participant name="Shop" processRef="main"/>'
    pools += '<participant name="The client" processRef="other"/></collaboration>'
    document = bpmn("start a end", pools + f'<process id="other">{elements("start2 b c end2")}</process>')
    result, notes = checked(document, ["bc"])
    assert result.cost == 0 and "“The client” is checked" in notes
    assert checked(document, ["bc"], pool="shop")[0].cost == 3
    with pytest.raises(InputError, match="only “The client” and “Shop”"):
        checked(document, ["bc"], pool="Bank")


def test_the_log_decides_between_a_subprocess_and_its_content():
    document = bpmn("start a s end", s=subprocess("start2 x y end2"))
    assert checked(document, ["as"])[0].cost == checked(document, ["axy"])[0].cost == 0


@pytest.mark.parametrize(
    ("trace", "sentence"),
    [
        ("ae", "b and c were skipped between a and e"),
        ("abcxe", "x came between c and (join after b and c)"),
        ("abbce", "b was repeated"),
        ("ebca", None),
    ],
)
def test_deviations_from_a_graph_are_told_as_those_from_a_tree(trace, sentence):
    result, _ = checked(bpmn("start a and1 b and2 e xor end1; and1 c and2; xor f or g end2; or h end3"), [trace])
    assert sentence is None or sentences(result) == [sentence]
    assert_yellow_just_where_it_costs(result)


def test_the_search_of_states_agrees_with_the_tree_aligner():
    rng = random.Random(3)
    for _ in range(60):
        tree = random_tree(rng, list("abcdef"), silent=0.2)
        variants = log_of(["".join(rng.choices("abcdefx", k=rng.randint(0, 7))) for _ in range(15)]).variants
        expected, found = align(variants, tree), align(variants, Diagram(tree_graph(tree)))
        assert costs(found) == costs(expected)
        assert (found.fitness, found.false_statements) == (expected.fitness, expected.false_statements)
        assert_yellow_just_where_it_costs(found)


def random_bpmn(rng):
    """Any nodes, joined anyhow. Many such models are unsound."""
    inner = subprocess(rng.choice(["start2 and9 e end3; and9 f end4", "start2 e xor9 end3; xor9 f end4"]), end4=ERROR)
    nodes = rng.sample(
        ["a", "b", "c", "d", "s", "xor1", "xor2", "xor3", "and1", "and2", "or1", "or2"], rng.randint(3, 9)
    )
    line = ["start", *nodes, "end1"]
    extra = {f"{rng.choice(nodes)} {rng.choice([*nodes, 'end2'])}" for _ in range(rng.randint(1, 4))}
    extra = [pair for pair in sorted(extra) if pair not in " ".join(line)]
    given = {"s": inner} if "s" in nodes else {}
    if hosts := [node for node in nodes if len(node) == 1]:
        more = rng.choice(["", 'cancelActivity="false"'])
        given["on"] = boundary(rng.choice(hosts), rng.choice(["", "<errorEventDefinition/>"]), more)
        extra.append(f"on g {rng.choice(line[1:])}")
    return bpmn("; ".join([" ".join(line), *extra]), end2=TERMINATE, **given)


@pytest.mark.slow
def test_any_graph_is_measured_and_explained_or_refused_with_a_reason():
    rng, measured = random.Random(7), 0
    for _ in range(RANDOM_GRAPHS):
        document = random_bpmn(rng)
        traces = ["".join(rng.choices("abcdefgx", k=rng.randint(0, 6))) for _ in range(8)]
        try:
            result, _ = checked(document, traces)
        except InputError as error:
            assert any(reason in str(error) for reason in ("No run", "has no end", "too many", "several times at once"))
            continue
        deviating = {variant for path in result.deviations for variant in path.variants.tolist()}
        assert all(result.variant_costs[variant] for variant in deviating)
        assert all(sentences(result))
        assert FORMATS[".csv"].render(Subject(result.model, result, log_of(traces)))
        measured += 1
    assert measured > RANDOM_GRAPHS / 3


def test_a_drawing_is_kept_and_the_measures_are_those_of_its_tree():
    path, rng = data_file("formats/running_example.bpmn"), random.Random(4)
    log = read(data_file("formats/running_example.xes")).variants
    traces = [noisy(log.trace(rng.randrange(len(log))), rng) for _ in range(40)]
    result, _ = checked(path, traces)
    assert result.accuracy == align(result.variants, result.model.tree).accuracy
    assert_yellow_just_where_it_costs(result)
    placed = {
        group.get("id"): [int(value) for value in group.get("transform")[10:-1].split()]
        for group in ElementTree.fromstring(draw(result.model, result))
        if "task" in group.get("class", "").split()
    }
    drawn = {node: result.model.drawing.symbols[node].bounds for node in placed}
    assert len(placed) == 8
    for axis in range(2):
        in_files_order = [
            placed[node][axis] for node in sorted(drawn, key=lambda n: drawn[n][axis] + drawn[n][axis + 2] / 2)
        ]
        assert in_files_order == sorted(in_files_order)


DRAWN = with_coordinates(
    bpmn(
        "start a s d; on x end2; late y end1",
        start='<startEvent id="start" name="m"/>',
        s=subprocess("start2 and b end3; and c end4"),
        on=boundary("s"),
        late='<boundaryEvent id="late" name="&lt;Late&gt;" attachedToRef="a" cancelActivity="false"/>',
    ),
    **{"start": (0, 200), "a": (140, 200), "s": (500, 200, 480, 280), "d": (920, 200), "start2": (300, 200)},
    **{"and": (380, 200), "b": (540, 140), "c": (540, 260), "end3": (680, 140), "end4": (680, 260)},
    **{"on": (600, 340), "x": (600, 460), "end2": (760, 460), "late": (160, 240), "y": (160, 400), "end1": (300, 400)},
)


def test_a_drawing_with_a_subprocess_boundary_events_and_implied_ends():
    result, _ = checked(DRAWN, ["mabcd", "myacbd", "mabx", "abcd", "mabd", "mabc", "mabcdz"])
    assert [trace for trace, cost in costs(result).items() if not cost] == sorted(
        map(tuple, ["mabcd", "myacbd", "mabx"])
    )
    assert_yellow_just_where_it_costs(result)
    picture = ElementTree.fromstring(draw(result.model, result))
    shapes = {group.get("id") for group in picture if "node" in group.get("class", "")}
    paths = [group for group in picture if group.get("class") == "deviation"]
    assert len(paths) == len(result.deviations)
    assert all({path.get("data-source"), path.get("data-target")} <= shapes for path in paths)
    assert "<Late>" in "".join(picture.itertext())


def test_our_own_export_has_the_deviations_of_its_tree():
    tree, traces = tree_of("→(a,∧(b,↺(c,d)),×(e,τ))"), ["abce", "ba", "acdcbx"]
    result, _ = checked(FORMATS[".bpmn"].render(Subject(tree)), traces)
    assert result.model.drawing
    assert result.deviations == align(result.variants, tree).deviations
    assert draw(result.model, result).count('class="deviation') >= 3


@pytest.mark.slow
def test_drawn_models_take_their_own_runs():
    rng, played = random.Random(5), 0
    for path in sorted(data_file("drawn").glob("*.bpmn")):
        for process in token_game.processes(path):
            if runs := sorted(set(filter(None, (token_game.random_run(process, rng) for _ in range(30))))):
                result, _ = checked(path, [*runs, ("extra",), *(noisy(run, rng) for run in runs)], process.get("id"))
                assert not any(costs(result)[run] for run in runs), path.name
                assert_yellow_just_where_it_costs(result)
                assert "deviation" in draw(result.model, result), path.name
                played += 1
    assert played >= 29


@pytest.mark.slow
@pytest.mark.parametrize("name", ["pdc2025_000000", "pdc2025_121111"])
def test_the_contests_nets_cost_what_the_referee_says(name, tmp_path):
    path, rng = data_file(f"drawn/{name}.pnml"), random.Random(6)
    tasks = sorted(open_model(path).for_log(()).model.activities)
    tasks = rng.sample(tasks, len(tasks) - 5)  # a task that the log lacks is still a task
    rows = "".join(f"{case},{task}\n" for case in range(30) for task in rng.choices(tasks, k=rng.randint(1, 14)))
    log = read(f"case,activity\n{rows}".encode())
    (tmp_path / "log.xes").write_bytes(log_xes(log))
    result = align(log.variants, open_model(path).for_log(log.variants.activities).model)
    assert result.cost == referee.score_file(referee.read_variants(tmp_path / "log.xes"), str(path))["cost"]
    assert_yellow_just_where_it_costs(result)

import random

import pytest

from pim.base.errors import InputError
from pim.export.formats import FORMATS
from pim.export.subject import Subject
from pim.model.files import read_model
from pim.model.labels import match_labels
from pim.model.pm4py_trees import from_pm4py, to_pm4py
from pim.model.tree import Operator, combine, leaf
from tests.examples import data_file, random_tree, tree_of
from tests.model.drawn import bpmn, pnml, ptml

A, B, C = (("manualTask", name) for name in "abc")
NAMES = ["a & <b>", 'say "hi"', " padded ", "two\nlines", "tab\there", "審査", "tau", "=1+1", "a+complete"]


def exported(tree, extension):
    return FORMATS[f".{extension}"].render(Subject(tree))


@pytest.mark.parametrize("extension", ["bpmn", "ptml", "pnml"])
def test_exports_come_back_as_the_same_tree(extension):
    rng = random.Random(1)
    for _ in range(150):
        tree = random_tree(rng, rng.sample(NAMES, rng.randint(1, len(NAMES))), silent=0.3)
        assert read_model(exported(tree, extension)) == tree


def test_a_deep_tree_comes_back():
    tree = leaf("a0")
    for depth in range(1, 120):
        tree = combine([Operator.SEQUENCE, Operator.CHOICE, Operator.PARALLEL][depth % 3], leaf(f"a{depth}"), tree)
    assert all(read_model(exported(tree, extension)) == tree for extension in ("bpmn", "ptml", "pnml"))


def test_the_formats_of_one_public_model_agree():
    trees = {read_model(data_file(f"formats/running_example.{extension}")) for extension in ("ptml", "bpmn", "pnml")}
    assert len(trees) == 1
    assert len(trees.pop().activities) == 8


@pytest.mark.parametrize("name", ["running_example", "sepsis_imf"])
def test_public_ptml_reads_as_in_pm4py(name):
    import pm4py

    path = data_file(f"formats/{name}.ptml")
    assert read_model(path) == from_pm4py(pm4py.read_ptml(str(path)))


def test_a_ptml_node_with_two_parents_is_a_repeated_task():
    path = data_file("formats/tree_with_loops.ptml")
    assert read_model(path) == tree_of("→(↺(h,i),∧(a,b,×(c,d)),∧(d,e,f,g))")


def test_the_third_child_of_a_ptml_loop_follows_it():
    assert read_model(ptml(("xorLoop", "loop", *"abc"), A, B, C)) == tree_of("→(↺(a,b),c)")


def test_or_blocks_are_written_out():
    document = ptml(("or", "either", *"abc"), A, B, C)
    assert read_model(document) == tree_of("×(∧(a,×(b,τ),×(c,τ)),∧(b,×(c,τ)),c)")


def test_markings_that_pnml_leaves_out_are_the_source_and_the_sink():
    assert read_model(pnml("p0 a p1 b p9; p1 tau p9", initial="", final="")) == tree_of("→(a,×(b,τ))")


def test_pnml_with_several_marked_places():
    assert read_model(pnml("p0 a p8; p1 b p9", initial="p0 p1", final="p8 p9")) == tree_of("∧(a,b)")


DOUBLING = [("sequence", f"n{depth}", *[f"n{depth + 1}"] * 2) for depth in range(40)] + [("manualTask", "n40")]
CHAIN = [("xorLoop", f"n{depth}", f"n{depth + 1}", "a") for depth in range(3000)] + [("manualTask", "n3000"), A]
WEIGHT = b'target="a"><inscription><text>2</text></inscription></arc>'


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (b"", "mine"),
        (b"case,activity\n1,a\n", "mine"),
        (bpmn("start a end")[:-20], "mine"),
        (b'<!DOCTYPE x [<!ENTITY e "a">]><ptml>&e;</ptml>', "(?i)entit"),
        (b"<log/>", "mine is not a PTML, BPMN or PNML model"),
        (b"<definitions/>", "no process"),
        (bpmn("start a b a"), "has no end"),
        (b"<ptml/>", "0 process trees"),
        (ptml(("xor", "x", "a", "gone"), A), "'gone'"),
        (ptml(("xor", "x", "a", "x"), A), "contains itself"),
        (ptml(("xorLoop", "x", "a"), A), "xor loop 'x' has 1 children"),
        (ptml(("interleaved", "x", "a", "b"), A, B), "INTERLEAVED"),
        (ptml(*DOUBLING), "too large"),
        (ptml(*CHAIN), "limit of 200 blocks"),
        (b"<definitions>" + b"<a>" * 200, "100 levels of nested XML"),
        (bpmn(f"start {' '.join(f't{n}' for n in range(2001))} end"), "limit of 2,000 tasks"),
        (pnml("p0 a p9").replace(b'target="a"/>', WEIGHT), "arc 'p0_a'"),
        (pnml("p0 a p9").replace(b"<text>1", b"<text>3", 1), "'3' tokens on the place 'p0'"),
        (pnml("p0 p9"), "does not join a place and a transition"),
        (pnml("p0 a p1 b p0", final=""), "no final marking"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_are_refused(document, words):
    with pytest.raises(InputError, match=words):
        read_model(document, "mine")


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"gone\.bpmn cannot be read"):
        read_model(tmp_path / "gone.bpmn")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "iso-8859-1", "windows-1252"])
def test_encodings(encoding):
    declaration = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>'
    assert read_model((declaration + bpmn("start prüfen end").decode()).encode(encoding)) == leaf("prüfen")


def test_trees_go_to_pm4py_and_back():
    rng = random.Random(2)
    for _ in range(100):
        tree = random_tree(rng, NAMES)
        converted = to_pm4py(tree)
        assert all(child.parent is converted for child in converted.children)
        assert str(converted) == repr(tree)
        assert from_pm4py(converted) == tree


def test_pm4py_trees_that_have_no_direct_counterpart():
    from pm4py import parse_process_tree

    assert from_pm4py(parse_process_tree("*( 'a', 'b', 'c' )")) == tree_of("↺(a,×(b,c))")
    with pytest.raises(InputError, match="operator OR"):
        from_pm4py(parse_process_tree("O( 'a', 'b' )"))
    with pytest.raises(InputError, match="not a str"):
        from_pm4py("X( 'a', 'b' )")


def test_tasks_take_the_spelling_of_the_log():
    drawn = combine(Operator.SEQUENCE, *map(leaf, ["Send\ninvoice ", "pay+complete", "ship", "Archive"]))
    matched, notes = match_labels(drawn, ("pay", "send invoice", "ship"))
    assert [task.label for task in matched.children] == ["send invoice", "pay", "ship", "Archive"]
    assert "'pay+complete' as 'pay'" in notes[0]
    assert notes[1] == "These tasks never occur in the log: 'Archive'."


@pytest.mark.parametrize(
    ("tree", "activities"), [("PAY", ("Pay", "pay")), ("→(PAY,Pay)", ("pay",)), ("→(PAY,pay)", ("pay",))]
)
def test_a_doubtful_spelling_is_left_alone(tree, activities):
    assert match_labels(tree_of(tree), activities)[0] == tree_of(tree)


def test_a_net_is_respelled_along_with_its_picture():
    graph = read_model(pnml("p0 A p1 b p9; p1 c p2 d p1; p2 e p9"))
    assert graph.tree is None
    matched, _ = match_labels(graph, "abcde")
    assert {t.label for t in matched.net.transitions} - {None} == matched.activities == set("abcde")

import pytest

from pim.base.errors import InputError
from pim.model.diagram import Diagram
from pim.model.files import read_model
from tests.examples import data_file, tree_of
from tests.model.drawn import bpmn, elements

UNSTRUCTURED = "start xor1 a xor2 c xor4 end; xor1 b xor3 d xor4; xor2 e xor3"


@pytest.mark.parametrize(
    ("paths", "tree"),
    [
        pytest.param("start end", "τ", id="empty"),
        pytest.param("start a b d end; a c and d", None, id="implicit split, wrong merge"),
        pytest.param("start a b and d end; a c and", "→(a,∧(b,c),d)", id="implicit split"),
        pytest.param("start xor a c end; xor b c", "→(×(a,b),c)", id="implicit merge"),
        pytest.param("start a xor end; xor b a", "↺(a,b)", id="loop back to a task"),
        pytest.param("start xor end; xor a xor", "↺(τ,a)", id="while loop"),
        pytest.param("start xor1 a xor2 c xor3 end; xor1 b xor2 d xor3", "→(×(a,b),×(c,d))", id="XOR joins and splits"),
        pytest.param("start and1 a and2 c and3 end; and1 b and2 d and3", "→(∧(a,b),∧(c,d))", id="AND joins and splits"),
        pytest.param("start xor1 a xor2 b xor3 end; xor2 c xor3; xor1 d xor3", "×(→(a,×(b,c)),d)", id="shared join"),
        pytest.param("start xor1 a xor2 c xor3 end; xor1 b xor2; xor1 xor3", "×(→(×(a,b),c),τ)", id="shared split"),
        pytest.param("start xor1 a xor2 end; xor1 b xor2 c xor1", "↺(×(a,b),c)", id="loop shares both gateways"),
        pytest.param("start a xor1 b xor2 end; xor1 a; xor2 c a", "↺(→(↺(a,τ),b),c)", id="loops share a join"),
        pytest.param("start a xor end; xor b a; xor c a", "↺(a,×(b,c))", id="two ways back"),
        pytest.param(
            "start xor1 a xor3 d xor4 end; xor1 xor2 b xor3; xor2 c xor4", "×(→(×(a,b),d),c)", id="two splits"
        ),
        pytest.param("start a xor b end1; xor c end2", "→(a,×(b,c))", id="an end for each choice"),
        pytest.param("start and a end1; and b end2", "∧(a,b)", id="an end for each branch"),
        pytest.param("start1 a c end; start2 b c", "→(×(a,b),c)", id="two starts"),
        pytest.param("a and c; b and", "→(∧(a,b),c)", id="no events"),
        pytest.param("start xor a xor2 end; xor b xor2; xor2 end", "×(a,b)", id="a flow drawn twice"),
        pytest.param("start and a xor end; and b xor", None, id="AND split, XOR join"),
        pytest.param("start xor a and end; xor b and", None, id="XOR split, AND join"),
        pytest.param("start a xor1 b xor2 a; xor1 c end; xor2 d end", None, id="two ways out of a loop"),
        pytest.param(UNSTRUCTURED, None, id="flow between branches"),
    ],
)
def test_ways_of_drawing(paths, tree):
    if tree:
        assert read_model(bpmn(paths)) == tree_of(tree)
    else:
        assert isinstance(read_model(bpmn(paths)), Diagram)


@pytest.mark.parametrize(
    ("b", "tree"),
    [
        ('<userTask id="b" name="b"/>', "b"),
        ('<callActivity id="b" name="b"/>', "b"),
        ('<subProcess id="b" name="b"/>', "b"),
        ('<intermediateCatchEvent id="b"><timerEventDefinition/></intermediateCatchEvent>', "τ"),
        ('<task id="b" name="b"><standardLoopCharacteristics/></task>', "↺(b,τ)"),
        ('<task id="b" name="b"><standardLoopCharacteristics testBefore="true"/></task>', "↺(τ,b)"),
        ('<task id="b" name="b"><multiInstanceLoopCharacteristics/></task>', "↺(b,τ)"),
        (f'<subProcess id="b">{elements("start2 xor x end2; xor y end3")}</subProcess>', "×(x,y)"),
    ],
)
def test_kinds_of_step(b, tree):
    assert read_model(bpmn("start a b c end", b=b)) == tree_of(f"→(a,{tree},c)")


def test_a_flow_without_a_source_does_not_trip_over_an_element_without_an_id():
    assert read_model(bpmn("start a end", x='<task name="x"/><sequenceFlow id="f" targetRef="a"/>')) == tree_of("a")


def test_an_id_that_is_used_twice_is_refused():
    with pytest.raises(InputError, match="another element has the id"):
        read_model(bpmn("start a b end", x='<task id="b" name="other"/>'))


def test_a_terminate_event_is_an_end_unless_it_stops_other_branches():
    terminate = '<endEvent id="end2"><terminateEventDefinition/></endEvent>'
    after_the_join = bpmn("start and1 a and2 xor c end1; and1 b and2; xor end2", end2=terminate)
    assert read_model(after_the_join) == tree_of("→(∧(a,b),×(c,τ))")
    assert isinstance(read_model(bpmn("start and a end1; and b end2", end2=terminate)), Diagram)


def test_conditions_on_the_flows_out_of_a_task():
    def conditional(document):
        return document.replace(b'targetRef="b"/>', b'targetRef="b"><conditionExpression/></sequenceFlow>')

    paths = "start a b end; a c end"
    assert read_model(conditional(bpmn(paths, a='<task id="a" name="a" default="a_c"/>'))) == tree_of("→(a,×(b,c))")


def test_link_events_stand_for_a_flow():
    link = '<intermediate{0}Event id="{1}"><linkEventDefinition name="L"/></intermediate{0}Event>'
    document = bpmn("start a x; y b end", x=link.format("Throw", "x"), y=link.format("Catch", "y"))
    assert read_model(document) == tree_of("→(a,b)")


def test_pools():
    pools = '<collaboration><participant id="P" name="Shop" processRef="main"/>'
    pools += '<participant id="Q" name="Customer" processRef="other"/></collaboration>'
    assert read_model(bpmn("start a end", pools + '<process id="other"/>')) == tree_of("a")
    with pytest.raises(InputError, match="“Customer” and “Shop”"):
        read_model(bpmn("start a end", pools + f'<process id="other">{elements("start2 b end2")}</process>'))


def test_a_model_from_camunda_with_lanes_and_a_repeated_task():
    path = data_file("formats/declaration_documents.bpmn")
    assert read_model(path).size == 19

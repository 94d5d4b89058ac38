import json
import random

import pytest
from click.testing import CliRunner

from pim.cli import main
from pim.editing import edits
from pim.editing.steering import UNSTEERED, Acceptance
from pim.export.formats import FORMATS
from pim.export.subject import Subject
from pim.log.filters import HiddenActivities
from pim.session.settings import write_settings
from pim.session.view import Refine
from tests.editing.random_edits import random_change
from tests.examples import tree_of
from tests.session.visitors import finished_scene, opened, read, upload, with_log
from tests.ui.screen import csv_of

TRACES = {"abcde": 60, "abde": 30, "abcdxe": 6, "abcdee": 4}


def change(rng, workspace):
    steering, tree = random_change(
        rng, workspace.view.steering, workspace.tree, workspace.model.mined, workspace.log.variants
    )
    workspace.steer(steering)
    assert workspace.tree == tree


def edit(workspace, make, activities):
    workspace.steer(workspace.view.steering.edit(make(workspace.tree, frozenset(activities)), workspace.model.mined))


@pytest.fixture
def workspace():
    """With c made optional, and the deviation through x accepted."""
    workspace = with_log(TRACES, top_k=5, refine=Refine.OFF)
    edit(workspace, edits.make_optional, "c")
    workspace.steer(
        workspace.view.steering.accept(Acceptance(workspace.conformance.detours[0].id, "x <came>", "A & B"))
    )
    assert workspace.tree == tree_of("→(a,b,×(c,τ),d,e)")
    return workspace


@pytest.mark.parametrize("seed", range(10))
def test_undo_and_redo_restore_each_model_and_a_link_reproduces_the_last(seed):
    rng, workspace = random.Random(seed), opened({"log": "help-desk", "top_k": "6", "refine": str(seed % 2)})
    trees = [workspace.tree]
    for _ in range(6):
        change(rng, workspace)
        trees.append(workspace.tree)
    for tree in reversed(trees[:-1]):
        workspace.undo()
        assert workspace.tree == tree
    assert workspace.view.steering == UNSTEERED
    for tree in trees[1:]:
        workspace.redo()
        assert workspace.tree == tree
    other = opened(workspace.link)
    assert (other.tree, other.view.steering) == (trees[-1], workspace.view.steering)
    workspace.steer(workspace.view.steering.back_to_mined())
    assert workspace.tree == trees[0]


def test_a_new_change_ends_redo(workspace):
    workspace.undo()
    edit(workspace, edits.make_repeatable, "e")
    tree = workspace.tree
    workspace.redo()
    assert (workspace.tree, workspace.view.steering.accepted) == (tree, ())


def test_edits_outlast_sliders_filters_and_a_visit_to_another_log(workspace):
    source, edited = workspace.view.source, workspace.tree
    workspace.set_sliders(99.5, 2)
    assert tree_of("×(c,τ)") in finished_scene(workspace).tree.walk()
    workspace.set_sliders(99.5, 5)
    workspace.set_filters((HiddenActivities(("c", "x")),))
    assert workspace.tree.activities == set("abde")
    workspace.set_filters(())
    upload(workspace, "other.csv", {"abc": 1})
    assert workspace.view.steering == UNSTEERED and not workspace.history.past
    workspace.open(source.id)
    assert read(workspace).tree == edited


def test_cases_that_must_fit_refine_the_model_until_refinement_is_switched_off(workspace):
    workspace.steer(workspace.view.steering.require_variants([tuple("abcdxe")]))
    result = finished_scene(workspace).aligned.whole
    assert result.variant_costs[2] == 0 and len(result.tree.activities) > workspace.view.top_k
    workspace.set_refine(False)
    assert not workspace.view.refines and "x" not in finished_scene(workspace).tree.activities
    workspace.undo()
    assert finished_scene(workspace).tree == result.tree


def test_must_fit_has_a_parameter_of_its_own():
    workspace = opened({"log": "running-example", "must_fit": "100"})
    assert finished_scene(workspace).aligned.whole.cost == 0
    assert workspace.link["must_fit"] == "100"


def test_the_picture_greys_what_is_accepted(workspace):
    result = workspace.conformance
    plain, steered = (Subject(result.tree, result, steering=s).picture for s in (UNSTEERED, workspace.view.steering))
    assert "accepted" not in plain and "locked" not in plain
    assert steered.count('class="deviation accepted"') == 2 and steered.count('class="deviation"') == 1
    assert steered.count('class="node task locked"') == 1 and "Accepted: A &amp; B" in steered


@pytest.mark.parametrize("extension", [".svg", ".html", ".bpmn", ".ptml", ".pnml", ".dot"])
def test_an_export_says_when_the_model_was_edited(workspace, extension):
    for steering in (workspace.view.steering, workspace.view.steering.back_to_mined()):
        subject = Subject(workspace.tree, workspace.conformance, workspace.log, steering=steering)
        content = FORMATS[extension].render(subject)
        assert (b"by hand" in content) == steering.has_edits
        assert b"<came>" not in content or extension == ".dot"


def test_saved_settings_steer_next_months_log_and_name_what_no_longer_applies(workspace, tmp_path):
    edit(workspace, edits.make_repeatable, "b")
    (tmp_path / "saved.json").write_text(write_settings(workspace.view.settings), "utf-8")

    def discover(traces, *flags):
        (tmp_path / "log.csv").write_bytes(csv_of(traces))
        arguments = ["discover", str(tmp_path / "log.csv"), "--settings", str(tmp_path / "saved.json"), "--json"]
        result = CliRunner().invoke(main, [*arguments, *flags])
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout), result.stderr

    found, notes = discover(TRACES)
    assert found["structure"] == workspace.tree.to_dict() and "note: The lock" not in notes
    assert (found["fitting_cases"], found["fitting_or_accepted_cases"]) == (90, 96)
    assert found["changes_by_hand"] == list(workspace.view.steering.changes)
    found, notes = discover({"acdfe": 9})
    assert found["structure"] == tree_of("→(a,×(c,τ),d,f,e)").to_dict()
    assert "The lock on “b” does not apply" in notes and "does not occur with this log and model: “x <came>”" in notes
    found, notes = discover(TRACES, "--must-fit", "100")
    assert found["cost"] == 0 and "“Must fit” wins over top k" in notes

"""Whatever a visitor does, the address, the screen and the downloads describe the same view."""

import io
import random
import re

import numpy as np
import pandas as pd
import pytest

import pim
from pim.editing import edits
from pim.explanation.cohorts.splits import ByActivity
from pim.export.formats import FORMATS
from pim.log.case_set import CaseSet
from pim.log.filters import ChosenVariants, GroupedActivities, HasActivity, HiddenActivities, apply_filters
from pim.log.listings import variant_table
from pim.model.files import read_model
from pim.session import links, uploads
from pim.session.choices import Proposal
from pim.session.inspection import inspect
from pim.session.on_screen import subject_of
from pim.session.store import Store
from pim.session.sweeping import current_point, sweep_of
from pim.session.view import Refine
from tests.editing.random_edits import random_change
from tests.model.drawn import bpmn
from tests.session.visitors import change, finished_scene, opened, read, reload, upload, with_log

UNTRUE = {"abbcde": 60, "abcde": 38, "abcdxe": 2, "acbde": 3}  # PIM's own model never repeats b.
FILES = {"untrue.csv": UNTRUE, "clean.csv": {"abc": 20, "acb": 20, "ad": 9}}


def on_screen(workspace):
    scene = finished_scene(workspace)
    return subject_of(workspace, scene, inspect(workspace, scene.aligned))


class Walk:
    def __init__(self, seed, monkeypatch):
        self.rng, self.monkeypatch = random.Random(seed), monkeypatch
        self.workspace, self.entries = opened({"log": "running-example"}), []

    def move_a_slider(self):
        activities = len(self.workspace.logs.whole.variants.activities)
        self.workspace.set_sliders(self.rng.choice([80, 99.5, 100]), self.rng.randint(2, activities + 1))

    def switch_refine(self):
        self.workspace.set_refine(not self.workspace.view.refines)

    def add_a_filter(self):
        names = self.workspace.logs.whole.variants.activities
        one, other = self.rng.choice(names), self.rng.choice(names)
        step = self.rng.choice([HasActivity((one,)), HiddenActivities((one,)), GroupedActivities("G", (one, other))])
        if len(names) > 3 and step not in self.workspace.view.filters:
            self.workspace.set_filters((*self.workspace.view.filters, step))

    def remove_a_chip(self):
        if filters := self.workspace.view.filters:
            self.workspace.remove_filter(self.rng.choice(filters))
        else:
            self.workspace.widen()

    def narrow(self):
        before, variants = self.workspace.tree, len(self.workspace.log.variants)
        drawn = self.rng.sample(range(variants), (variants + 1) // 2)
        self.workspace.narrow(CaseSet.of_variants(self.workspace.log, drawn, "were drawn"))
        assert self.workspace.tree == before

    def edit(self):
        workspace = self.workspace
        if len(workspace.tree.activities) > 2:
            arguments = workspace.view.steering, workspace.tree, workspace.model.mined, workspace.logs.whole.variants
            workspace.steer(random_change(self.rng, *arguments)[0])

    def undo(self):
        self.workspace.undo()

    def upload_a_log(self):
        upload(self.workspace, name := self.rng.choice(list(FILES)), FILES[name])

    def upload_a_model(self):
        change(self.workspace, own_model=self.workspace.keep_model("own.bpmn", bpmn("start a b end")))

    def choose_groups(self):
        change(self.workspace, split=ByActivity(self.rng.choice(self.workspace.log.variants.activities)))

    def open_a_sample(self):
        self.workspace.open("running-example")

    def go_to_another_page(self):
        self.entries.append((links.public_and_private(self.workspace.link), self.workspace.view))

    def go_back(self):
        if self.entries:
            entry, view = self.entries.pop()
            assert self.workspace.follow(links.completed(*entry)) == []
            assert read(self.workspace).view == view

    def reload(self):
        before = self.workspace.view
        self.workspace, complaints = reload(self.workspace)
        assert (self.workspace.view, complaints) == (before, [])

    def restart(self):
        """What the server has lost is named, and uploading it again brings the view back."""
        before, self.entries = self.workspace.view, []
        self.monkeypatch.setattr(uploads, "STORE", Store())
        self.workspace, complaints = reload(self.workspace)
        if not before.source.key:
            assert self.workspace.missed_upload == before.source.name
            self.workspace.keep_model("own.bpmn", bpmn("start a b end"))
            assert upload(self.workspace, before.source.name, FILES[before.source.name]).view == before
        else:
            assert len(complaints) == bool(before.own_model)


def assert_agreement(workspace):
    shown, view = on_screen(workspace), workspace.view
    again, complaints = reload(workspace)
    assert (again.view, complaints) == (view, [])
    assert on_screen(again).picture == shown.picture

    whole = apply_filters(workspace.logs.full, view.filters)
    if not view.steering.has_edits:
        assert shown.model == pim.discover(whole, view.percentile, view.top_k, refine=view.refines)
        assert view.refine is Refine.OFF or not pim.align(whole, shown.model).false_statements
    assert read_model(FORMATS[".ptml"].render(shown)) == shown.model == current_point(workspace).tree

    report, result = FORMATS[".html"].render(shown).decode(), shown.conformance
    assert re.search(r"Refined</th>\s*<td>(\w+)", report)[1] == ("yes" if workspace.model.family else "no")
    assert f"Cost: {result.cost:,}." in report
    assert ("-refined" in view.model_stem, "-narrowed" in view.model_stem) == (view.refines, bool(view.narrowing))
    cases = pd.read_csv(io.BytesIO(FORMATS[".cases.csv"].render(shown)))
    assert cases["variant"].value_counts().sort_index().tolist() == variant_table(workspace.summary)["cases"].tolist()
    assert len(cases) == result.variants.case_count == workspace.log.variants.case_count


@pytest.mark.parametrize("seed", range(6))
def test_a_random_walk(seed, monkeypatch):
    walk, actions = Walk(seed, monkeypatch), [name for name in vars(Walk) if not name.startswith("_")]
    for action in walk.rng.sample(actions * 2, 2 * len(actions)):
        getattr(walk, action)()
        assert_agreement(read(walk.workspace))


def test_refine_switches_itself_on_for_a_false_model_and_stays_on():
    workspace = with_log(UNTRUE, top_k=1)
    workspace.set_sliders(99.5, 5)
    assert not finished_scene(workspace).aligned.whole.false_statements and workspace.view.refine is Refine.NEEDED
    assert workspace.settings_to_save().sliders.refine is None
    workspace.set_filters((HiddenActivities(("b",)),))
    finished_scene(workspace)
    assert workspace.model.family and workspace.settings_to_save().sliders.refine
    finished_scene(upload(workspace, "clean.csv", FILES["clean.csv"]))
    assert workspace.view.refine is Refine.UNDECIDED and not workspace.model.family


def test_the_visitors_own_choice_wins_also_on_the_next_log():
    workspace = with_log(FILES["clean.csv"])
    workspace.set_refine(False)
    assert finished_scene(upload(workspace, "untrue.csv", UNTRUE)).aligned.whole.false_statements


def test_a_download_during_a_preview_holds_the_previewed_model():
    workspace = with_log(FILES["clean.csv"])
    result, edit = finished_scene(workspace).aligned.whole, edits.make_optional(workspace.tree, frozenset("a"))
    workspace.choices.preview(Proposal(edit, result, result))
    shown = on_screen(workspace)
    assert read_model(FORMATS[".ptml"].render(shown)) == edit.tree != workspace.tree
    assert shown.settings["Edited by hand"] == "yes"


def test_each_point_of_the_sweep_is_what_explore_shows_there_with_edits_and_narrowing():
    workspace = with_log(UNTRUE, refine=Refine.OFF)
    workspace.steer(workspace.view.steering.edit(edits.make_optional(workspace.tree, frozenset("d")), workspace.tree))
    workspace.narrow(CaseSet.of_variants(workspace.log, np.array([1, 2]), "were chosen"))
    for point in sweep_of(workspace).job.result():
        workspace.set_sliders(point.percentile, point.top_k)
        assert (workspace.tree, workspace.conformance.f_score) == (point.tree, pytest.approx(point.accuracy.f_score))


@pytest.mark.parametrize("keep", [True, False])
def test_ticked_variants_go_with_the_grouping_that_they_name(keep):
    grouping, ticked, other = (
        GroupedActivities("G", ("b", "c")),
        ChosenVariants((tuple("aGG"),), keep),
        HasActivity(("a",)),
    )
    workspace = with_log(FILES["clean.csv"], filters=(grouping, ticked, other))
    assert (workspace.remove_filter(grouping), workspace.view.filters) == ([ticked], (other,))


def test_top_k_at_its_end_means_all_activities_whatever_the_filters():
    hiding = HiddenActivities(("a", "b"))
    workspace = with_log(UNTRUE, filters=(hiding,), top_k=2)
    workspace.set_sliders(99.5, 4)
    workspace.remove_filter(hiding)
    assert workspace.view.top_k is None

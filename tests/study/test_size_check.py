import pytest
from click.testing import CliRunner
from playwright.sync_api import expect

from pim.cli import main
from pim.model.graph import NodeKind
from pim.study.size_check import MOST_NODES, too_large, top_activities
from pim.study.storage import Study
from tests.browser import type_into, upload
from tests.examples import log_of
from tests.ui.screen import csv_of, file_of

STEPS = tuple(f"Step {number:02}" for number in range(MOST_NODES))  # with start and end, two nodes too many


def tasks(folder):
    [log] = Study(folder).logs
    return [{node.label for node in model.graph.nodes if node.kind is NodeKind.TASK} for model in log.models]


def test_the_samples_are_small_enough(study):
    assert [too_large(log, 13) for log in study.logs] == [None, None]


def test_a_cut_keeps_the_most_frequent_activities_and_drops_emptied_cases():
    variants = top_activities(log_of({"abc": 3, "ac": 2, "d": 1}), 2).variants
    assert (variants.trace(0), variants.counts.tolist()) == (("a", "c"), [5])


@pytest.mark.parametrize(
    ("flags", "answer", "kept"), [([], None, 50), ([], "y", 43), (["--top-activities", "9"], None, 9)]
)
@pytest.mark.slow
def test_the_command_warns_and_cuts_for_all_miners(tmp_path, monkeypatch, flags, answer, kept):
    (tmp_path / "long.csv").write_bytes(csv_of({STEPS: 2}))
    monkeypatch.setattr("pim.cli.study._at_terminal", lambda: answer is not None)
    arguments = ["study", "new", str(tmp_path / "new"), str(tmp_path / "long.csv"), "--no-sliders", *flags]
    result = CliRunner().invoke(main, arguments, input=answer, catch_exceptions=False)
    assert ("Split Miner (52 nodes" in result.stderr) == (not flags)
    assert ("--top-activities 43" in result.stderr) == (kept == 50)
    assert tasks(tmp_path / "new") == [set(STEPS[:kept])] * 3
    printed = CliRunner().invoke(main, ["study", "results", str(tmp_path / "new")]).stdout
    assert (f"long.csv (cut to the top {kept} of 50 activities): 0 rankings" in printed) == (kept < 50)


def test_the_page_warns_and_cuts_for_all_miners(app, visit, tmp_path):
    page = visit(f"{app.url}/study")
    upload(page, file_of("long.csv", csv_of({STEPS: 2})))
    page.get_by_role("button", name="Add long.csv").click()
    expect(page.get_by_text("Process 2: long.csv")).to_be_visible()
    page.get_by_role("button", name="Remove log").first.click()
    expect(page.get_by_text("Process 2: long.csv")).to_have_count(0)
    expect(page.get_by_text("Slider task", exact=True)).to_have_count(1)
    page.get_by_text("Slider task", exact=True).click()
    type_into(page.get_by_label("Folder for the study"), tmp_path / "new")
    page.get_by_role("button", name="Create study").click()
    expect(page.get_by_test_id("stAlert")).to_contain_text("too large to judge")
    assert not (tmp_path / "new").exists()
    page.get_by_role("button", name="Cut to the top activities").click()
    expect(page.get_by_text("Note this passcode")).to_be_visible()
    assert tasks(tmp_path / "new") == [set(STEPS[:43])] * 3

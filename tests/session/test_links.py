import json
from pathlib import Path

import numpy as np
import pytest

from pim.log.case_set import CaseSet
from pim.log.filters import HasActivity
from pim.session import links
from pim.session.hosting import HOSTING
from pim.session.settings import load_settings
from pim.session.sources import SAMPLE_SOURCES, Source
from pim.session.view import Refine, View
from tests.session.visitors import change, finished_scene, follow, opened, read, reload, with_log
from tests.ui.screen import csv_of

SAVED = Path(__file__).parents[1] / "editing" / "saved"


def test_a_link_reproduces_log_filters_sliders_switches_and_narrowing():
    first = opened({"log": "running-example"})
    first.set_filters((HasActivity(("d",)),))
    first.set_sliders(97.25, 5)
    change(first, overlay=False, paths=3, approximate=True, present=True, refine=Refine.OFF)
    first.narrow(CaseSet.of_variants(first.log, np.array([0]), "are *first*"))
    second = opened(first.link)
    assert second.view == first.view and (second.view.percentile, second.view.top_k) == (97.25, 5)
    assert (second.logs.whole.variants.case_count, len(second.log.variants)) == (4, 1)


def test_an_ordinary_view_has_a_short_link():
    assert opened({"log": "running-example"}).link == {"log": "running-example", "percentile": "99.5", "top_k": "7"}


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("percentile", "101"),
        ("percentile", "nan"),
        ("percentile", "high"),
        ("top_k", "0"),
        ("top_k", "2.5"),
        ("overlay", "maybe"),
        ("paths", ""),
        ("must_fit", "101"),
        ("must_fit", "nan"),
        ("settings", "cut-short"),
        ("settings", "é"),
        ("refine", "2"),
        ("only", "cut-short"),
        ("model", "upload"),
    ],
)
def test_a_bad_value_is_named_and_left_out(name, value):
    workspace, complaints = follow({"log": "running-example", name: value})
    assert [name in complaint for complaint in complaints] == [True]
    assert workspace.view == View(SAMPLE_SOURCES["running-example"])


@pytest.mark.parametrize(("link", "lowered"), [({}, True), ({"percentile": "99"}, True), ({"top_k": "20"}, False)])
def test_a_log_opens_with_fewer_activities_to_fit_the_screen_unless_top_k_is_given(monkeypatch, link, lowered):
    steps = [f"Step {number:02}" for number in range(1, 9)]
    endings = {(*steps, f"Ending {number:02}"): 50 - number for number in range(1, 17)}  # each is a row of its own
    monkeypatch.setattr(HOSTING, "files", {"tall.csv": Source("tall.csv", csv_of(endings), "tall.csv")})
    finished_scene(workspace := opened(link))
    assert workspace.view.top_k in (range(15, 20) if lowered else [20])


def test_a_link_to_an_upload_says_why_it_shows_another_log():
    workspace, complaints = follow({"log": "upload", "percentile": "50"})
    assert "private" in complaints[0]
    assert workspace.view.percentile == 99.5


def test_the_address_holds_neither_a_secret_nor_the_data_of_an_upload():
    workspace = with_log({"abc": 2, "xy": 1}, filters=(HasActivity(("a",)),), percentile=90)
    public, _ = links.public_and_private(workspace.link)
    assert public == {"log": "upload", "percentile": "90", "top_k": "5"}
    assert reload(workspace)[0].view == workspace.view


def test_a_value_that_is_too_long_for_an_address_stays_in_the_tab(monkeypatch):
    monkeypatch.setattr(links, "LONGEST_VALUE", 30)
    workspace = change(opened({"log": "running-example"}), filters=(HasActivity(("d",)),))
    assert links.public_and_private(workspace.link)[0]["settings"] == "upload"
    assert reload(workspace)[0].view == workspace.view


def test_an_edited_refined_model_of_version_2_opens_as_it_was_saved():
    settings = load_settings(SAVED / "refined-and-edited-v2.json")
    by_link = opened(json.loads((SAVED / "refined-and-edited-v2.link.json").read_text()))
    by_file = opened({"log": "help-desk"})
    by_file.show(by_file.view.with_settings(settings))
    for workspace in (by_link, read(by_file), opened(by_link.link)):
        assert finished_scene(workspace).tree == settings.steering.model


def test_an_old_link_with_edits_and_no_word_on_refinement_stays_plain():
    link = json.loads((SAVED / "refined-and-edited-v2.link.json").read_text())
    del link["refine"]
    assert opened(link).view.refine is Refine.OFF

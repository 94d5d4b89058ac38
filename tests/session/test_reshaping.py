import pytest

from pim.log.reshaping import Reshaping
from pim.session import proposals, suggestions
from pim.session.view import Refine
from tests.evaluation.test_reshaping import with_roaming
from tests.session.visitors import change, finished_scene, reload, with_log

TWO_ROLES = {"arbcrd": 60, "arbcre": 40}


@pytest.fixture
def disorderly(monkeypatch):
    monkeypatch.setattr(suggestions, "QUIET", 0)
    variants = with_roaming(["abcdeh", "abcfgh", "abdceh"], "xyz").variants
    return with_log({variants.trace(index): count for index, count in enumerate(variants.counts)})


def unasked(workspace):
    return suggestions.unasked_search(workspace, finished_scene(workspace).aligned.whole)


def proposed(workspace, reshaping):
    return proposals.for_reshaping(workspace, finished_scene(workspace).aligned.whole, reshaping, "Do it").result()


@pytest.mark.parametrize("reshaping", [Reshaping(hide=("r",)), Reshaping(split=("r",))])
def test_the_preview_is_what_the_filter_gives_also_after_a_reload(reshaping):
    workspace = with_log(TWO_ROLES)
    (proposal,) = proposed(workspace, reshaping)
    workspace.choices.preview(proposal)
    preview = workspace.preview
    assert preview.whole.tree != workspace.tree and not workspace.view.filters
    workspace.set_filters(proposal.edit.added_filters)
    later, complaints = reload(workspace)
    assert (finished_scene(later).tree, complaints, workspace.preview) == (preview.whole.tree, [], None)
    assert later.log.variants.fingerprint == preview.log.variants.fingerprint


def test_an_activity_with_one_place_gets_no_proposal():
    assert proposed(with_log(TWO_ROLES), Reshaping(split=("b",))) == []


def test_where_few_cases_fit_the_offer_promises_what_applying_it_shows(disorderly):
    edit = suggestions.worth_offering(unasked(disorderly).result())
    assert "Without them, 100% of cases fit" in edit.sentence
    disorderly.show(proposals.searched_view(disorderly.view))
    disorderly.set_filters(edit.added_filters)
    assert (finished_scene(disorderly).tree, disorderly.conformance.fitting_cases) == (edit.tree, 300)
    assert set(disorderly.log.variants.activities) == set("abcdefgh")


def test_a_slider_move_ends_the_search_that_nobody_asked_for(disorderly):
    job = unasked(disorderly)
    assert unasked(change(disorderly, top_k=4)) is None
    assert job.cancelled


def test_nothing_is_searched_unasked_before_the_picture_or_where_most_cases_fit(disorderly):
    assert suggestions.unasked_search(disorderly, None) is None
    assert unasked(with_log(TWO_ROLES, refine=Refine.ON)) is None

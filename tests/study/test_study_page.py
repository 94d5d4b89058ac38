"""Setting a study up on the Study page, and serving it from there."""

import pytest
from playwright.sync_api import expect

from pim.study.storage import Study
from pim.study.texts import Question
from tests.browser import free_port, type_into
from tests.study.facilitator import choose, expect_metric, open_tab

pytestmark = pytest.mark.browser

HANDBOOK = """<ptml><processTree id="t" name="t" root="s">
<sequence id="s" name=""/><manualTask id="a" name="Create requisition"/><manualTask id="b" name="Pay"/>
<parentsNode id="1" sourceId="s" targetId="a"/><parentsNode id="2" sourceId="s" targetId="b"/>
</processTree></ptml>"""


def enter(page, label, text):
    box = page.get_by_label(label, exact=True)
    type_into(box, text)
    box.blur()


def test_a_study_is_made_from_tuned_and_uploaded_models_and_served(app, visit, arrive, tmp_path):
    page = visit(f"{app.url}/study?top_k=5&refine=1")
    page.get_by_text("Slider task").first.click()
    choose(page, "Model 2", "As on the Explore page")
    choose(page, "Model 3", "From a file")
    create = page.get_by_role("button", name="Create study")
    expect(create).to_be_disabled()
    upload = page.get_by_role("tabpanel").locator("input[type=file]")
    foreign = HANDBOOK.replace("Create requisition", "Admit patient").encode()
    upload.set_input_files({"name": "clinic.ptml", "mimeType": "text/xml", "buffer": foreign})
    expect(page.get_by_test_id("stAlert")).to_contain_text("clinic.ptml seems to describe another process")
    expect(create).to_be_disabled()
    upload.set_input_files({"name": "handbook.ptml", "mimeType": "text/xml", "buffer": HANDBOOK.encode()})
    expect(create).to_be_enabled()
    expect(page.get_by_test_id("stAlert")).to_contain_text("no case with “Pay”")
    page.get_by_text("Instructions, consent text and questions").click()
    enter(page, "Closing questions, one on each line", "Do you know BPMN? | Yes | No")
    enter(page, "Folder for the study", str(tmp_path / "new"))
    enter(page, "Title", "Is PIM better?")
    create.click()
    expect(page.get_by_test_id("stAlert").last).to_contain_text("must not read a miner's name")
    enter(page, "Title", "<b>Orders</b> *study*")
    create.click()

    passcode = page.get_by_test_id("stCode").inner_text().strip()
    study = Study(tmp_path / "new")
    study.unlock(passcode)
    [log] = study.logs
    assert [model.name for model in log.models] == ["PIM", "PIM (tuned, refined)", "handbook.ptml"]
    plain, tuned, uploaded = ([node.label for node in model.graph.nodes if node.label] for model in log.models)
    assert len(plain) > len(tuned) == 5 and uploaded == ["Create requisition", "Pay"]
    assert log.sliders is None
    assert study.wording.questions == (Question("Do you know BPMN?", ("Yes", "No")),)
    open_tab(page, "Models")
    expect(page.locator(".st-key-exhibit_2 .task .label")).to_have_text(uploaded)

    port = free_port()
    enter(page, "Port", str(port))
    page.get_by_role("button", name="Start serving").click()
    invitation = visit(page.get_by_role("link", name="Invitation for the projector").get_attribute("href"))
    expect(invitation.get_by_role("heading")).to_have_text("<b>Orders</b> *study*")
    link = invitation.get_by_role("link").inner_text()
    assert link == f"http://127.0.0.1:{port}"
    screen = arrive(link)
    expect(screen.page.get_by_role("heading")).to_have_text("<b>Orders</b> *study*")
    screen.agree()
    open_tab(page, "Progress")
    expect_metric(page, "Under way", 1)
    page.get_by_role("button", name="Stop serving").click()
    expect(page.get_by_role("button", name="Start serving")).to_be_visible()
    screen.press("Next")
    expect(screen.page.locator("#saving")).to_contain_text("No connection")

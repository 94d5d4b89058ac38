import re

from tests.browser import ROOT
from tests.screenshots import first_analysis


def test_the_manuals_first_analysis_works_as_it_is_told(app, visit):
    pictures = re.findall(r"images/(\w+)\.png", (ROOT / "docs/first-analysis.md").read_text("utf-8"))
    assert list(first_analysis(visit(app.url, reduced_motion="reduce"))) == pictures

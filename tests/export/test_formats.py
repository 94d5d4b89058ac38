import csv
import io
import os
import re
import shutil
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from pim.base.errors import InputError
from pim.conformance.result import align
from pim.discovery.miner import discover
from pim.explanation.detour_sentences import Narrator
from pim.export.formats import FORMATS, format_for, save
from pim.export.subject import Subject
from pim.log.reading.reader import read
from pim.log.selection import keep_variants
from pim.model.tree import Operator, combine, leaf
from tests.drawing.pictures import Picture, part
from tests.examples import L0, log_of, tree_of
from tests.log.logs import INPUTS


@pytest.fixture(scope="module")
def awkward():
    """Every awkward name is a task, and, as the model runs backwards, the end of a deviation."""
    log = read(INPUTS / "awkward_names.csv")
    tree = combine(Operator.SEQUENCE, *map(leaf, reversed(log.variants.trace(0))))
    return Subject(tree, align(log.variants, tree), log, {"Filter": "<i>x</i>"})


def subject_of(tree, log, **options):
    return Subject(tree_of(tree), align(log.variants, tree_of(tree), **options), log)


def csv_log(cases):
    lines = [f"{case},{activity},2024-01-01\n" for case, trace in cases.items() for activity in trace]
    return read(("case_id,activity,timestamp\n" + "".join(lines)).encode(), name="log.csv")


def rows(extension, subject):
    return list(csv.DictReader(io.StringIO(FORMATS[extension].render(subject).decode("utf-8-sig"), newline="")))


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.texts = set(), set(), []
        self.feed(html.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, text):
        self.texts.append(text)


def test_awkward_names_survive_in_svg(awkward):
    tasks = Picture(FORMATS[".svg"].render(awkward)).of_class("task").values()
    assert {task.get("data-label") for task in tasks} == awkward.model.activities
    assert {"".join(part(task, "label").itertext()) for task in tasks} == awkward.model.activities


def test_awkward_names_survive_in_model_files(awkward, tmp_path):
    import pm4py

    readers = {
        ".bpmn": lambda path: pm4py.convert_to_petri_net(pm4py.read_bpmn(path)),
        ".ptml": lambda path: pm4py.convert_to_petri_net(pm4py.read_ptml(path)),
        ".pnml": pm4py.read_pnml,
    }
    for extension, reader in readers.items():
        assert save(awkward, tmp_path / f"model{extension}") == []
        net, _, _ = reader(str(tmp_path / f"model{extension}"))
        assert {transition.label for transition in net.transitions} - {None} == awkward.model.activities


def test_graphviz_draws_awkward_names_and_deviations_from_dot(awkward):
    import pygraphviz

    drawn = ElementTree.fromstring(
        pygraphviz.AGraph(string=FORMATS[".dot"].render(awkward).decode()).draw(None, "svg", "dot")
    )
    assert {text.text for text in drawn.iterfind(".//*[@class='node']/{*}text")} == awkward.model.activities
    assert len(drawn.findall(".//*[@stroke-dasharray]")) == len(awkward.conformance.deviations) == 10


def test_awkward_names_survive_in_csv_and_formulas_stay_text(awkward):
    names = {row["source"] for row in rows(".csv", awkward)}
    assert names == awkward.model.activities - {"=SUM(A1:A2)"} | {"'=SUM(A1:A2)", "(start)"}


def test_the_report_is_complete_and_holds_nothing_to_run_or_fetch(awkward):
    html = FORMATS[".html"].render(awkward)
    page = Page(html)
    assert {"<i>x</i>", f"{awkward.conformance.fitness:.3f}"} <= set(page.texts)
    sentences = {Narrator(awkward.conformance).describe(detour).sentence for detour in awkward.conformance.detours}
    assert sentences and sentences <= set(page.texts)
    assert "svg" in page.tags and not page.tags & {"script", "link", "img", "b", "i"}
    assert not page.attributes & {"src", "href"} and not re.search(rb"url\(|@import", html)


def test_the_report_says_when_alignments_are_approximate():
    log = log_of(["ab", "ba"])
    assert b"approximate" in FORMATS[".html"].render(subject_of("→(a,b)", log, approximate=True))
    assert b"approximate" not in FORMATS[".html"].render(subject_of("→(a,b)", log))


def test_deviations_and_cases_as_tables():
    subject = subject_of("→(a,∧(b,c))", csv_log({"007": "abc", "=1+1": "ab", "z": "ab", "y": "acb"}))
    [deviation] = rows(".csv", subject)
    assert list(deviation.values())[:6] == ["(parallel split)", "(parallel join)", "2", "0.5", "2", "Skipped"]
    assert (deviation["detour"], deviation["detour_cases"]) == ("c was skipped", "2")
    assert [
        (row["case_id"], row["events"], row["cost"], float(row["fitness"])) for row in rows(".cases.csv", subject)
    ] == [
        ("007", "3", "0", 1),
        ("'=1+1", "2", "1", 0.8),
        ("z", "2", "1", 0.8),
        ("y", "3", "0", 1),
    ]


def test_a_narrowed_view_exports_its_own_cases():
    whole = subject_of("→(a,b,c)", csv_log({"1": "abc", "2": "ac", "3": "abc", "4": "c", "5": "axbc"}))
    subject = subject_of("→(a,b,c)", keep_variants(whole.log, np.isin(np.arange(4), [1, 3])))
    assert [(row["case_id"], row["cost"]) for row in rows(".cases.csv", subject)] == [("2", "1"), ("4", "2")]
    assert [row["share_of_cases"] for row in rows(".csv", subject)] == ["0.5", "0.5"]
    assert b"Cases: 2 " in FORMATS[".html"].render(subject)


def test_the_table_of_cases_says_which_costs_are_approximate():
    log = csv_log({"1": "ba", "2": "b"})
    exact, rough = (rows(".cases.csv", subject_of("→(a,b)", log, approximate=flag)) for flag in (False, True))
    assert [row["exact"] for row in exact + rough] == ["True", "True", "False", "False"]


@pytest.mark.parametrize("extension", FORMATS)
def test_every_format_works_for_a_log_without_deviations_and_is_reproducible(extension):
    first, second = (FORMATS[extension].render(subject_of("a", csv_log({"1": "a"}))) for _ in range(2))
    assert first and first == second


def test_exports_that_need_more_than_there_is_say_so():
    with pytest.raises(InputError, match="only variants"):
        FORMATS[".cases.csv"].render(subject_of("a", log_of(["a"])))
    with pytest.raises(InputError, match="needs a log"):
        FORMATS[".html"].render(Subject(leaf("a")))


@pytest.mark.parametrize("extension", [".svg", ".bpmn", ".ptml", ".pnml"])
def test_xml_keeps_line_breaks_and_warns_of_control_characters(extension):
    subject = Subject(leaf("bell\x07\r\n\tend"))
    elements = ElementTree.fromstring(FORMATS[extension].render(subject)).iter()
    assert any("bell\ufffd\r\n\tend" in (element.text, *element.attrib.values()) for element in elements)
    assert "control characters" in FORMATS[extension].warnings(subject)[0]


@pytest.mark.slow
def test_images_keep_latin_labels_and_warn_of_others_where_no_font_is_installed(tmp_path):
    """The renderer finds system fonts through fontconfig's file, which here names an empty folder."""
    (tmp_path / "fonts.conf").write_text(f"<fontconfig><dir>{tmp_path}</dir></fontconfig>")
    script = (
        "import sys; from pathlib import Path; from pim.export.formats import save\n"
        "from pim.export.subject import Subject; from pim.model.tree import leaf\n"
        "for name, label in dict(latin='Déjà', other='Deja', blank=' ', foreign='承 ☃').items():\n"
        "    for kind in ('png', 'pdf'): print(name, save(Subject(leaf(label)), Path(sys.argv[1], f'{name}.{kind}')))"
    )
    environment = os.environ | {"FONTCONFIG_FILE": str(tmp_path / "fonts.conf"), "PYTHONUTF8": "1"}
    output = subprocess.check_output([sys.executable, "-c", script, tmp_path], env=environment, encoding="utf-8")
    assert output.count("latin []") == 2
    assert len(re.findall("foreign .*No installed font has a glyph for .*承", output)) == 2
    for kind in ("png", "pdf"):
        assert len({(tmp_path / f"{name}.{kind}").read_bytes() for name in ("latin", "other", "blank")}) == 3


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")
def test_a_pdf_holds_its_labels_as_text(awkward, tmp_path):
    save(awkward, tmp_path / "model.pdf")
    text = "".join(
        subprocess.check_output(["pdftotext", "-raw", tmp_path / "model.pdf", "-"], encoding="utf-8").split()
    )
    assert all(name.replace(" ", "") in text for name in awkward.model.activities - {"承認"})


@pytest.mark.parametrize(
    "name, extension",
    [
        ("a.SVG", ".svg"),
        ("a.csv", ".csv"),
        ("a.cases.csv", ".cases.csv"),
        ("cases.csv", ".cases.csv"),
        ("showcases.csv", ".csv"),
    ],
)
def test_the_name_picks_the_format(name, extension):
    assert format_for(Path(name)).extension == extension


@pytest.mark.parametrize("name", ["model.docx", "svg", "model"])
def test_an_unknown_extension_is_refused_with_the_known_ones(name):
    with pytest.raises(InputError, match=r"\.bpmn"):
        format_for(Path(name))


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    subject, path = Subject(discover(log_of(L0).variants).tree), tmp_path / "model.svg"
    with pytest.raises(InputError, match="Cannot write"):
        save(subject, tmp_path / "absent" / "model.svg")
    path.write_text("old")
    with monkeypatch.context() as patch, pytest.raises(InputError, match="Cannot write"):
        patch.setattr(os, "fsync", full_disk)
        save(subject, path)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")
    save(subject, path)
    assert (list(tmp_path.iterdir()), path.read_text(encoding="utf-8")) == ([path], subject.picture)

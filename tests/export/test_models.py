"""The model files, judged by other people's readers."""

import random
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from pim.conformance.result import align
from pim.discovery.miner import discover
from pim.export.formats import FORMATS, save
from pim.export.subject import Subject
from pim.log.reading.options import ReadOptions
from pim.log.reading.reader import read
from pim.model.graph import tree_graph
from tests import referee
from tests.drawing.pictures import Picture
from tests.examples import data_file, log_of, noisy, random_run, random_tree, tree_of

BPMN_JS = "bpmn-js@18.33.1"
SPLIT_LIFECYCLE = ["bpic12", "bpic13_cp", "bpic13_inc"]
LOGS = [*SPLIT_LIFECYCLE, "bpic14_f", *(f"bpic15_{number}f" for number in range(1, 6)), "rtfmp", "sepsis"]
IMPORT = """async xml => {
    const viewer = new BpmnJS({container: document.body});
    const {warnings} = await viewer.importXML(xml);
    const elements = viewer.get("elementRegistry").filter(element => element.type !== "label" && element.parent);
    const found = {warnings: warnings.map(warning => warning.message), ids: elements.map(element => element.id)};
    viewer.destroy();
    return found;
}"""


@pytest.fixture(scope="module")
def bpmn_js(request):
    """The viewer's bundle from npm, fetched once into pytest's cache."""
    folder = request.config.cache.mkdir(BPMN_JS)
    bundle = folder / "node_modules/bpmn-js/dist/bpmn-viewer.production.min.js"
    if not bundle.exists():
        if not (npm := shutil.which("npm")):
            pytest.skip("npm is not installed, so bpmn-js cannot be fetched")
        options = ["--ignore-scripts", "--no-audit", "--no-fund", "--fetch-retries=0", "--fetch-timeout=30000"]
        fetch = subprocess.run([npm, "install", "--prefix", folder, *options, BPMN_JS], capture_output=True, text=True)
        if fetch.returncode:
            pytest.skip(f"npm could not fetch bpmn-js: {fetch.stderr[:200]}")
    return bundle


def benchmark_variants(name):
    options = ReadOptions(lifecycle="split" if name in SPLIT_LIFECYCLE else "ignore")
    return read(data_file(f"logs/{name}.xes.gz"), options).variants


def assert_same_cost_in_all_formats(variants, tree, folder):
    traces = {variants.trace(variant): int(variants.counts[variant]) for variant in range(len(variants))}
    scores = {}
    for extension in (".bpmn", ".ptml", ".pnml"):
        save(Subject(tree), folder / f"model{extension}")
        scores[extension] = referee.score_file(traces, folder / f"model{extension}")
    assert [score["cost"] for score in scores.values()] == [align(variants, tree).cost] * 3
    assert (scores[".bpmn"]["size"], scores[".bpmn"]["cfc"]) == (tree.size, tree.cfc)


@pytest.mark.parametrize("seed", range(25))
def test_the_referee_finds_our_cost_for_random_trees(tmp_path, seed):
    rng = random.Random(seed)
    names = list("abcdefg")[: rng.randint(1, 7)]
    tree = random_tree(rng, names, silent=0.3)
    traces = [noisy(rng, random_run(rng, tree), names) for _ in range(30)]
    assert_same_cost_in_all_formats(log_of([*traces, "a"]).variants, tree, tmp_path)


@pytest.mark.parametrize("name", ["sepsis", "bpic13_cp"])
def test_the_referee_finds_our_cost_for_real_logs(tmp_path, name):
    variants = benchmark_variants(name)
    assert_same_cost_in_all_formats(variants, discover(variants).tree, tmp_path)


def random_models():
    names = ['Say "yes"', "<b>&amp;</b>", "C:\\temp\\", "承認", "two\nlines", "start", "end", "1st"]
    return [random_tree(random.Random(seed), names[: 1 + seed % 8], silent=0.3) for seed in range(24)]


def benchmark_models():
    return [discover(benchmark_variants(name)).tree for name in LOGS]


@pytest.mark.browser
@pytest.mark.parametrize("models", [random_models, benchmark_models])
def test_bpmn_js_imports_every_element_without_a_warning(bpmn_js, visit, models):
    page = visit("about:blank")
    page.add_script_tag(path=bpmn_js)
    for tree in models():
        xml, graph = FORMATS[".bpmn"].render(Subject(tree)).decode(), tree_graph(tree)
        found = page.evaluate(IMPORT, xml)
        assert found["warnings"] == [], tree
        assert sorted(found["ids"]) == sorted(element.id for element in (*graph.nodes, *graph.flows))
    assert page.evaluate(IMPORT, xml.replace('targetRef="end"', 'targetRef="nowhere"'))["warnings"]


def test_bpmn_has_the_coordinates_of_the_picture():
    subject = Subject(tree_of("→(a,×(b,τ),↺(∧(c,d),e),f,g)"), row_width=600)
    picture, diagram = Picture(subject.picture), ElementTree.fromstring(FORMATS[".bpmn"].render(subject))
    bounds = {shape.get("bpmnElement"): shape[0].attrib for shape in diagram.iterfind(".//{*}BPMNShape")}
    assert {id: {key: float(value) for key, value in box.items()} for id, box in bounds.items()} == {
        id: {"x": x - rx, "y": y - ry, "width": 2 * rx, "height": 2 * ry}
        for id, (x, y, rx, ry, _) in picture.outlines().items()
    }
    for id, course in picture.courses("flow").items():
        edge = diagram.find(f".//{{*}}BPMNEdge[@bpmnElement='{id}']")
        waypoints = [(float(point.get("x")), float(point.get("y"))) for point in edge]
        assert waypoints == [course[0], *course[2:-2:3], course[-1]]

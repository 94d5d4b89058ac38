"""Every feature through the app, the commands and Python, on a small and a ten times larger log."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Page, expect

import pim
from benchmarks.measuring import header, in_turns, milliseconds, ratio, row, seconds
from benchmarks.public_logs import log_file
from pim.compiling import warm_up
from pim.log.samples.purchase_to_pay import Purchasing
from tests.browser import PIM, chromium, new_visitor, run_pim, wait_for_model
from tests.ui.pages.log.screen import choose

CASES = (24_300, 243_000)  # These give 250,000 and 2.5 million simulated events.
REAL = "bpic13_inc"  # No feature was tuned on it.
BUSY = '[data-test-script-state="running"], [data-testid="stProgress"], [aria-busy="true"]'
TIME_INPUT = Path(__file__).with_name("time_input.js").read_text("utf-8")

Times = dict[str, float]


def in_python(path: Path, first: str, then: str) -> Times:
    times: Times = {}

    def timed(name: str, action: Callable[[], object]):
        kept = []
        times[name] = seconds(lambda: kept.append(action()))
        return kept[0]

    log = timed("read_log", lambda: pim.read_log(path))
    timed("discover, plain", lambda: pim.discover(log, refine=False))
    tree = timed("discover, refined", lambda: pim.discover(log, refine=True))
    result = timed("align", lambda: pim.align(log, tree))
    timed("draw", lambda: pim.draw(tree, result))
    cases, *_ = (
        timed(f"result.{name}", lambda name=name: getattr(result, name)) for name in ("cases", "detours", "waits")
    )
    timed("to_pandas", log.to_pandas)
    timed("filter", lambda: log.filter("has_activity", activities=[then]))
    timed("keep", lambda: log.keep(cases["case_id"][::2]))
    timed("rule", lambda: pim.rule(log, first, then, "30d"))
    timed("cohorts", lambda: pim.cohorts(log, cases["case_id"][cases["cost"] > 0], tree=tree))
    return times


def by_command(path: Path, first: str, then: str) -> Times:
    with tempfile.TemporaryDirectory() as folder:
        commands = {
            "inspect": [],
            "discover": ["-o", f"{folder}/model.bpmn", "-o", f"{folder}/report.html"],
            "check": [f"{folder}/model.bpmn"],
            "rule": ["--first", first, "--then", then, "--within", "30d"],
            "cohorts": ["--deviating"],
            "sweep": [],
            "variants": ["-o", f"{folder}/variants.parquet"],
        }
        return {f"pim {name}": seconds(_command([*PIM, name, path, *flags])) for name, flags in commands.items()}


def _command(arguments: list[object]) -> Callable[[], object]:
    return lambda: subprocess.run(list(map(str, arguments)), check=True, capture_output=True)


def in_the_app(page: Page, first: str, then: str) -> Times:
    def button(name: str) -> Callable[[], None]:
        return page.get_by_role("button", name=name).first.click

    def link(name: str) -> Callable[[], None]:
        return page.locator(".st-key-navigation").get_by_role("link", name=name).click

    def tab(name: str) -> Callable[[], None]:
        return page.get_by_role("tab", name=name).click

    def part(selector: str) -> Callable[[], None]:
        return lambda: page.locator(f".viewer {selector}").first.click(force=True)

    steps = [
        ("A slider move", lambda: page.locator("#top_k").press("ArrowLeft")),
        ("A task", part(f".task[data-label={json.dumps(then)}] .shape")),
        ("A yellow path", part(".deviation .badge")),
        ("Why these cases?", page.get_by_text("Why these cases?").click),
        ("Show only these cases", button("Show only these cases")),
        ("Show all cases", page.locator(".st-key-chip_narrowing button").click),
        ("", button("Analyse")),
        ("Median times", page.get_by_text("Median times").click),
        ("Log", link("Log")),
        *((f"Log, {name}", tab(name)) for name in ("Variants", "Cases", "Resources", "Stages")),
        ("Deviations", link("Deviations")),
        ("Over time", tab("Over time")),
        ("", tab("Rules")),
        ("", lambda: choose(page, "After", first)),
        ("A rule", lambda: choose(page, "Comes", then)),
        ("Groups", link("Groups")),
        ("Groups, waiting times", page.get_by_text("Waiting times").first.click),
    ]
    wait_for_model(page)
    times = {}
    for name, step in steps:
        page.evaluate(TIME_INPUT, BUSY)
        step()
        times[name] = page.evaluate("window.timed") / 1000
        expect(page.get_by_test_id("stException")).to_have_count(0)
    return {f"App: {name}": time for name, time in times.items() if name}


def main() -> None:
    warm_up()
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        logs = [(Path(folder) / f"{cases}.csv", "Receive invoice", "Pay invoice") for cases in CASES]
        for cases, (path, _, _) in zip(CASES, logs, strict=True):
            Purchasing(cases, seed=2).table().to_csv(path, index=False)
        columns = []
        for path, *ends in [*logs, (log_file(REAL), "Accepted", "Completed")]:
            with run_pim("app", path) as app:
                page = new_visitor(browser, reduced_motion="reduce")
                page.goto(app.url)
                clicks = in_the_app(page, *ends)
                page.context.close()
            columns.append(clicks | by_command(path, *ends) | in_python(path, *ends))
        small, large, real = columns
        header("Feature", "250,000 events", "2.5 million", "Growth", "Against a slider move", REAL)
        for name, time in large.items():
            against = ratio(time / large["App: A slider move"]) if name.startswith("App") else ""
            row(
                name,
                milliseconds(small[name]),
                milliseconds(time),
                ratio(time / small[name]),
                against,
                milliseconds(real[name]),
            )
        (tiny := Path(folder) / "tiny.csv").write_text("case,activity,time\n1,a,2024-01-01\n1,b,2024-01-02\n")
        ours, pandas = in_turns(_command([*PIM, "inspect", tiny]), _command([sys.executable, "-c", "import pandas"]))
        row(
            "pim inspect on a tiny file, against importing pandas", milliseconds(ours), "", ratio(ours / pandas), "", ""
        )

"""Three scripted participants, from the link to the results. Their answers are test data, not findings."""

import csv
import io
import json
import random
import re
import zipfile
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner
from playwright.sync_api import expect

from pim.cli import main
from pim.log.writing import unguarded
from tests.browser import run_pim, type_into
from tests.study.facilitator import choose, expect_metric, expect_table, open_tab, try_passcode
from tests.study.screen import PHONE, TABLET

pytestmark = pytest.mark.browser

NAMES = ["PIM", "IMf", "Split Miner"]
PEOPLE = [  # background, device, reason, and for each log the models from best to worst
    ("Professional", {}, '=SUM(1,2), "quoted"\nsecond line', [(0, 1, 2), (2, 1, 0)]),
    ("Researcher", TABLET, "<img src=x onerror=alert(1)> **bold** :smile: [a](b)", [(0, 2, 1), (2, 0, 1)]),
    ("Researcher", PHONE, "@清楚 🙂", [(1, 0, 2), (2, 0, 1)]),
]
FIRST_PLACES = [[2, 1, 0], [0, 0, 3]]
MEAN_RANKS = [[4 / 3, 2, 8 / 3], [7 / 3, 8 / 3, 1]]


@dataclass
class Entered:
    heat: dict = field(default_factory=lambda: defaultdict(Counter))  # by log, model and pen
    orders: dict = field(default_factory=lambda: defaultdict(list))  # by log
    paths: list = field(default_factory=list)


def test_three_participants_finish_and_the_results_are_what_they_entered(study, passcode, arrive, visit, app):
    facilitator, entered = visit(f"{app.url}/study"), Entered()
    try_passcode(facilitator, study.folder, passcode)
    expect_metric(facilitator, "Participants", 0)
    with run_pim("study", "serve", study.folder) as server:
        for number, (background, device, reason, rankings) in enumerate(PEOPLE, 1):
            screen = arrive(server.url, **device)
            screen.agree(background)
            expect_metric(facilitator, "Under way", 1)
            for log, ranking in enumerate(rankings):
                order = _mark_models(screen, study, log, random.Random(number), entered)
                screen.rank(["ABC"[order.index(model)] for model in ranking], reason)
                screen.next()
            entered.paths.append(_move_sliders(screen, number))
            screen.page.get_by_label("Yes").check()
            type_into(screen.page.get_by_label("Anything else?"), reason)
            screen.finish()
            expect_metric(facilitator, "Finished", number)

    for orders in entered.orders.values():
        assert all(sorted(place) == [0, 1, 2] for place in zip(*orders, strict=True))
    _check_command(study, entered)
    open_tab(facilitator, "Results")
    _check_page(facilitator, entered)
    with facilitator.expect_download() as download:
        facilitator.get_by_role("button", name="Tables and pictures").click()
    _check_export(zipfile.ZipFile(download.value.path()), entered)
    choose(facilitator, "Background", "Researcher")
    expect_table(facilitator, "ranks", [("PIM", 0, "2.00"), ("IMf", 0, "3.00"), ("Split Miner", 2, "1.00")])


def _mark_models(screen, study, log, rng, entered):
    """Returns the models behind A, B and C, as recognised from the pictures on the screen."""
    frozen = study.logs[log]
    expect(screen.page.locator(".variant")).to_have_count(frozen.variants_shown)
    expect(screen.page.locator("main")).to_contain_text(f"cover {frozen.cases_shown / frozen.cases:.1%} of the")
    on_phone = screen.page.viewport_size == PHONE["viewport"]
    pictures = [model.phone_picture if on_phone else model.picture for model in frozen.models]
    places = [re.findall(r'class="node [^>]*transform="([^"]*)"', picture) for picture in pictures]
    order = []
    for letter in "ABC":
        screen.next()
        screen.at(f"Process {log + 1}: model {letter}")
        order.append(places.index(screen.places()))
        nodes, flows = screen.clear_parts("node"), screen.clear_parts("flow")
        for element in [*rng.sample(nodes[:3], 2), *flows[:1]]:
            pen = rng.choice(["good", "bad"])
            screen.mark(element, pen)
            entered.heat[log, order[-1], pen][element] += 1
    screen.next()
    entered.orders[log].append(order)
    return order


def _move_sliders(screen, number):
    """Returns the settings that the sliders showed, starting from the random one."""
    screen.at("Process 1: your own model")
    expect(screen.button("Back")).to_be_disabled()
    path = [screen.page.locator(".slider output").all_inner_texts()]
    for name, position in (("Behaviour kept", 0), ("Behaviour kept", 5 + number), ("Activities", 2 + number)):
        screen.slide(name, position)
        if (shown := screen.page.locator(".slider output").all_inner_texts()) != path[-1]:
            path.append(shown)
    screen.next()
    return [(float(kept.rstrip("%")), int(top.removeprefix("top "))) for kept, top in path]


def _check_command(study, entered):
    found = json.loads(CliRunner().invoke(main, ["study", "results", str(study.folder), "--json"]).stdout)
    assert (found["participants"], found["finished"]) == (3, 3)
    assert found["backgrounds"] == {"Professional": 1, "Researcher": 2, "Student": 0}
    assert [log["favourites"] for log in found["logs"]] == [["PIM"], ["Split Miner"]]
    for index, log in enumerate(found["logs"]):
        assert [model["ranked_first"] for model in log["models"]] == FIRST_PLACES[index]
        assert [model["mean_rank"] for model in log["models"]] == pytest.approx(MEAN_RANKS[index])
        assert log["reasons"] == [reason for _, _, reason, _ in PEOPLE]
    chosen = [(choice["percentile"], choice["top_k"]) for choice in found["logs"][0]["slider_choices"]]
    assert chosen == [path[-1] for path in entered.paths]


def _check_page(page, entered):
    for log in range(2):
        choose(page, "Process", f"Process {log + 1}")
        means = [f"{mean:.2f}" for mean in MEAN_RANKS[log]]
        expect_table(page, "ranks", zip(NAMES, FIRST_PLACES[log], means, strict=True))
        for model, name in enumerate(NAMES):
            page.locator(f".st-key-heat_model_{log}").get_by_text(name, exact=True).click()
            for pen in ("good", "bad"):
                heat, counts = page.locator(f".st-key-heat_{pen}"), entered.heat[log, model, pen]
                expect(heat.locator(".status")).to_contain_text(name)
                expect(heat.locator(".canvas .count")).to_have_count(len(counts))
                for element, count in counts.items():
                    expect(heat.locator(f"#{element} .count")).to_have_text(str(count))
    rows = [
        ("Professional", 1, "3.00 (0)", "2.00 (0)", "1.00 (1)"),
        ("Researcher", 2, "2.00 (0)", "3.00 (0)", "1.00 (2)"),
    ]
    expect_table(page, "backgrounds", rows)
    texts = page.get_by_role("tabpanel").get_by_test_id("stText")
    expect(texts).to_have_text([reason for _, _, reason, _ in PEOPLE] * 2)
    expect(texts.locator("img, strong, a")).to_have_count(0)


def _check_export(files, entered):
    def table(name):
        return list(csv.DictReader(io.StringIO(files.read(f"{name}.csv").decode("utf-8-sig"), newline="")))

    assert {(row["participant"], row["process"], row["model"], row["rank"]) for row in table("rankings")} == {
        (str(number), str(log), NAMES[model], str(rank))
        for number, (*_, rankings) in enumerate(PEOPLE, 1)
        for log, ranking in enumerate(rankings, 1)
        for rank, model in enumerate(ranking, 1)
    }
    cells = [row["reason"] for row in table("reasons")]
    assert [unguarded(cell) for cell in cells] == [reason for _, _, reason, _ in PEOPLE] * 2
    assert not any(cell.startswith(("=", "@")) for cell in cells + [row["reply"] for row in table("replies")])
    moves = [(float(row["percentile"]), int(row["top_k"])) for row in table("slider_moves")]
    assert moves == [setting for path in entered.paths for setting in path]
    for (log, model, pen), counts in entered.heat.items():
        where = str(log + 1), NAMES[model]
        rows = [row for row in table("heat") if (row["process"], row["model"]) == where]
        assert +Counter({row["element"]: int(row[pen]) for row in rows}) == counts
        marks = [row for row in table("marks") if (row["process"], row["model"], row["pen"]) == (*where, pen)]
        assert Counter(row["element"] for row in marks) == counts
        name = f"process-{log + 1}/{model + 1}-{NAMES[model].lower().replace(' ', '-')}-{pen}"
        parts = ElementTree.fromstring(files.read(f"{name}.svg")).iterfind("{*}g[@data-count]")
        assert +Counter({part.get("id"): int(part.get("data-count")) for part in parts}) == counts
        assert files.read(f"{name}.png").startswith(b"\x89PNG")

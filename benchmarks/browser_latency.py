"""The app in Chromium: slider to painted picture, memory over many moves, and time to the first model."""

import random
import tempfile
import time
from collections.abc import Sequence
from itertools import cycle, islice
from pathlib import Path
from statistics import median

import psutil
from playwright.sync_api import Browser, Page

import pim
from benchmarks.measuring import header, row
from benchmarks.public_logs import lifecycle_of, log_file, read_public
from pim.session.default_top_k import OPENING_TOP_K, whole_on_screen
from pim.ui.widgets.sliders import PERCENTILES
from tests.browser import chromium, new_visitor, run_pim, run_script, set_slider, wait_for_model

TIMED_MOVES, RANDOM_MOVES, INSTALLS = 8, 500, 5
LOOKING = 1.0  # seconds between two moves
TIME_MOVE = Path(__file__).with_name("time_move.js").read_text("utf-8")
SHARED = ("--host", "127.0.0.1")  # an app that is shared with a room does not work ahead

Move = tuple[str, int]  # a slider, and the value of its range


def moves_to_new_models(log: pim.EventLog, top_k: int, seen: set[pim.ProcessTree]) -> list[Move]:
    """From 99.5 and this top k, each slider in turn goes down to the next model that has not been `seen`."""
    position, moves = {"percentile": PERCENTILES.index(99.5), "top_k": top_k}, []
    seen.add(pim.discover(log, top_k=top_k))
    for slider in islice(cycle(position), TIMED_MOVES):
        for value in range(position[slider] - 1, 0, -1):
            tried = position | {slider: value}
            tree = pim.discover(log, PERCENTILES[tried["percentile"]], tried["top_k"])
            if tree not in seen:
                seen.add(tree)
                position = tried
                moves.append((slider, value))
                break
    return moves


def time_moves(browser: Browser, empty_url: str, url: str, moves: list[Move]) -> list[float]:
    """Median milliseconds to paint the empty page, the app's picture, and its measures. The pages take turns."""
    empty, app = new_visitor(browser), new_visitor(browser)
    empty.goto(empty_url)
    app.goto(url)
    wait_for_model(app)
    times = []
    for turn, move in enumerate(moves, 1):
        time.sleep(LOOKING)  # before the empty page's move, which working ahead would slow down
        times.append((_time_move(empty, ("top_k", turn))[0], *_time_move(app, move)))
    for page in (empty, app):
        page.context.close()
    return [median(column) for column in zip(*times, strict=True)]


def _time_move(page: Page, move: Move) -> list[float]:
    wait_for_model(page)
    elements = [page.locator(selector).element_handle() for selector in (f"#{move[0]}", ".viewer")]
    return page.evaluate(TIME_MOVE, [*elements, move[1]])


def latency(names: Sequence[str]) -> None:
    header("Log", "Top k", "Empty page", "Picture", "Ratio", "With the measures", "Without working ahead")
    with chromium() as browser, run_script(Path(__file__).with_name("empty_page.py")) as empty:
        for name in names:
            log, seen = read_public(name), set()
            everything = len(log.variants.activities)
            opening = whole_on_screen(log.variants, 99.5, min(OPENING_TOP_K, everything))
            moves = {top_k: moves_to_new_models(log, top_k, seen) for top_k in sorted({opening, everything})}
            times = {top_k: [] for top_k in moves}
            for flags in ((), SHARED):
                with run_pim("app", log_file(name), "--lifecycle", lifecycle_of(name), *flags) as app:
                    for top_k in moves:
                        times[top_k].append(time_moves(browser, empty.url, f"{app.url}?top_k={top_k}", moves[top_k]))
            for top_k, ((nothing, picture, page), (nothing_then, without, _)) in times.items():
                ratios = f"{picture / nothing:.1f}x", f"{page / nothing:.1f}x", f"{without / nothing_then:.1f}x"
                shown = f"all {top_k}" if top_k == everything else top_k
                row(name, shown, f"{nothing:.0f} ms", f"{picture:.0f} ms", *ratios)


def memory() -> None:
    rng = random.Random(0)
    header("Random slider moves on sepsis", "Server memory")
    with chromium() as browser, run_pim("app", log_file("sepsis")) as app:
        page = new_visitor(browser)
        page.goto(app.url)
        wait_for_model(page)
        activities = int(page.locator("#top_k").get_attribute("max"))
        for move in range(RANDOM_MOVES + 1):
            if move in (0, RANDOM_MOVES // 5, RANDOM_MOVES):
                row(move, f"{psutil.Process(app.process.pid).memory_info().rss / 1e6:.0f} MB")
            if move % 2:
                set_slider(page, "Percentile", round(rng.uniform(70, 100), 2))
            else:
                set_slider(page, "Top k", rng.randint(2, activities))


def start() -> None:
    firsts, laters = [], []
    with chromium() as browser:
        for _ in range(INSTALLS):
            with tempfile.TemporaryDirectory() as kernels:
                firsts.append(_time_start(browser, kernels))
                laters.append(_time_start(browser, kernels))
    first, later = (map(median, zip(*times, strict=True)) for times in (firsts, laters))
    header("From the command", "First start", "Later start", "Ratio")
    for name, cold, warm in zip(("To the first model", "To its overlay"), first, later, strict=True):
        row(name, f"{cold:.1f} s", f"{warm:.1f} s", f"{cold / warm:.1f}x")


def _time_start(browser: Browser, kernels: str) -> tuple[float, float]:
    page, began = new_visitor(browser), time.perf_counter()
    with run_pim("app", env={"NUMBA_CACHE_DIR": kernels}) as app:
        page.goto(app.url)
        page.locator(".task").first.wait_for()
        model = time.perf_counter() - began
        wait_for_model(page)
        whole = time.perf_counter() - began
        server = psutil.Process(app.process.pid)
        while server.children():  # they are compiling the rest, which the next start should find
            time.sleep(0.1)
    page.context.close()
    return model, whole

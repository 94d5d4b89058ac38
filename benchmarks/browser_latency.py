"""The app in Chromium: slider to painted picture, memory over many moves, and time to the first model.

python -m benchmarks.browser_latency [latency] [memory] [start] [--logs sepsis rtfmp] [--moves N]
"""

import argparse
import random
import tempfile
import time
from itertools import cycle
from pathlib import Path
from statistics import median

import psutil
from playwright.sync_api import Browser, Page

import pim
from benchmarks.public_logs import log_file
from pim.ui.widgets.sliders import PERCENTILES
from tests.browser import chromium, new_visitor, run_pim, run_script, set_slider, wait_for_model

TARGETS = {"sepsis": 3, "rtfmp": 3, "bpic15_1f": 3, "bpic12": 8, "bpic14_f": 8}
LIFECYCLE = {"bpic12": "split"}
TIMED_MOVES = 12
GLIDE_SECONDS = 0.5
TIME_MOVE = Path(__file__).with_name("time_move.js").read_text("utf-8")

Move = tuple[str, int]  # a slider, and the value of its range


def moves_to_new_models(log: pim.EventLog) -> list[Move]:
    """From 99.5 and all activities, each slider in turn goes down to the next model not seen, so no cache helps."""
    position = {"percentile": PERCENTILES.index(99.5), "top_k": len(log.variants.activities)}
    seen, moves = {pim.discover(log)}, []
    for _, slider in zip(range(TIMED_MOVES), cycle(position), strict=False):
        for value in range(position[slider] - 1, 0, -1):
            tried = position | {slider: value}
            tree = pim.discover(log, PERCENTILES[tried["percentile"]], tried["top_k"])
            if tree not in seen:
                seen.add(tree)
                position = tried
                moves.append((slider, value))
                break
    return moves


def time_moves(browser: Browser, empty_url: str, url: str, moves: list[Move]) -> list[tuple[float, ...]]:
    """Milliseconds on the empty page, to the model, and to its overlay. The pages take turns, to meet the same load."""
    empty, app = new_visitor(browser), new_visitor(browser)
    empty.goto(empty_url)
    app.goto(url)
    wait_for_model(app)
    times = [(_time_move(empty, ("top_k", turn))[1], *_time_move(app, move)) for turn, move in enumerate(moves, 1)]
    for page in (empty, app):
        page.context.close()
    return list(zip(*times, strict=True))


def _time_move(page: Page, move: Move) -> list[float]:
    wait_for_model(page)
    time.sleep(GLIDE_SECONDS)
    elements = [page.locator(selector).element_handle() for selector in (f"#{move[0]}", ".viewer")]
    return page.evaluate(TIME_MOVE, [*elements, move[1]])


def latency(browser: Browser, names: list[str]) -> None:
    print("| Log | Moves | Empty page | Model | With overlay | Slowest | Ratio | Target |\n" + "|---" * 8 + "|")
    with run_script(Path(__file__).with_name("empty_page.py")) as empty:
        for name in names:
            lifecycle = LIFECYCLE.get(name, "auto")
            log = pim.read_log(log_file(name), lifecycle=lifecycle)
            moves = moves_to_new_models(log)
            with run_pim("app", log_file(name), "--lifecycle", lifecycle) as app:
                url = f"{app.url}?top_k={len(log.variants.activities)}"
                nothing, model, whole = time_moves(browser, empty.url, url, moves)
            baseline = median(nothing)
            times = " | ".join(f"{ms:.0f} ms" for ms in (baseline, median(model), median(whole), max(whole)))
            print(f"| {name} | {len(moves)} | {times} | {median(whole) / baseline:.1f}x | {TARGETS[name]}x |")


def memory(browser: Browser, name: str, moves: int) -> None:
    rng = random.Random(0)
    print(f"\n| Random slider moves on {name} | Server memory |\n|---|---|")
    with run_pim("app", log_file(name)) as app:
        page = new_visitor(browser)
        page.goto(app.url)
        wait_for_model(page)
        activities = int(page.locator("#top_k").get_attribute("max"))
        for move in range(moves + 1):
            if move % max(moves // 5, 1) == 0:
                print(f"| {move} | {psutil.Process(app.process.pid).memory_info().rss / 1e6:.0f} MB |")
            if move % 2:
                set_slider(page, "Percentile", round(rng.uniform(70, 100), 2))
            else:
                set_slider(page, "Top k", rng.randint(2, activities))
        page.context.close()


def start(browser: Browser) -> None:
    print("\n| From the command | To the first model | To its overlay |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as kernels:
        for occasion in ("First start, compiling", "Later start"):
            page, began = new_visitor(browser), time.perf_counter()
            with run_pim("app", env={"NUMBA_CACHE_DIR": kernels}) as app:
                page.goto(app.url)
                page.locator(".task").first.wait_for()
                model = time.perf_counter() - began
                wait_for_model(page)
                whole = time.perf_counter() - began
            print(f"| {occasion} | {model:.1f} s | {whole:.1f} s |")
            page.context.close()


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["latency", "memory", "start"])
    parser.add_argument("--logs", nargs="+", choices=TARGETS, default=list(TARGETS))
    parser.add_argument("--moves", type=int, default=500, help="for the memory run, on the first of the logs")
    options = parser.parse_args(arguments)
    with chromium() as browser:
        if "latency" in options.parts:
            latency(browser, options.logs)
        if "memory" in options.parts:
            memory(browser, options.logs[0], options.moves)
        if "start" in options.parts:
            start(browser)


if __name__ == "__main__":
    main()

"""The app in Chromium: slider to painted picture, memory over many moves, and time to the first model."""

import os
import random
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import cycle, islice
from pathlib import Path
from statistics import median

import psutil
from playwright.sync_api import Browser, Page

import pim
from benchmarks.measuring import header, row
from benchmarks.public_logs import lifecycle_of, log_file, read_public
from pim.compiling import warm_up
from pim.log.samples import SAMPLES
from pim.refinement import search_family
from pim.session.default_top_k import OPENING_TOP_K
from pim.ui.widgets.sliders import PERCENTILES
from tests.browser import PIM, chromium, new_visitor, run_pim, run_script, set_slider, wait_for_model

TIMED_MOVES, RANDOM_MOVES, INSTALLS = 8, 500, 5
LOOKING = 1.0  # seconds between two moves
TIME_MOVE = Path(__file__).with_name("time_move.js").read_text("utf-8")

Move = tuple[str, int]  # a slider, and the value of its range
ModelAt = Callable[[float, int], pim.ProcessTree]


def moves_to_new_models(model_at: ModelAt, top_k: int, seen: set[pim.ProcessTree]) -> list[Move]:
    """From 99.5 and this top k, each slider in turn goes down to the next model that has not been `seen`."""
    position, moves = {"percentile": PERCENTILES.index(99.5), "top_k": top_k}, []
    seen.add(model_at(99.5, top_k))
    for slider in islice(cycle(position), TIMED_MOVES):
        for value in range(position[slider] - 1, 0, -1):
            tried = position | {slider: value}
            if (tree := model_at(PERCENTILES[tried["percentile"]], tried["top_k"])) not in seen:
                seen.add(tree)
                position = tried
                moves.append((slider, value))
                break
    return moves


def time_moves(browser: Browser, empty_url: str, url: str, moves: list[Move]) -> list[float]:
    """Return the median milliseconds to paint the empty page, and the app's picture with its measures."""
    empty, app = new_visitor(browser), new_visitor(browser)
    empty.goto(empty_url)
    app.goto(url)
    wait_for_model(app)
    times = []
    for turn, move in enumerate(moves, 1):
        time.sleep(LOOKING)
        times.append((_time_move(empty, ("top_k", turn)), _time_move(app, move)))
    for page in (empty, app):
        page.context.close()
    return [median(column) for column in zip(*times, strict=True)]


def _time_move(page: Page, move: Move) -> float:
    wait_for_model(page)
    elements = [page.locator(selector).element_handle() for selector in (f"#{move[0]}", ".viewer")]
    return page.evaluate(TIME_MOVE, [*elements, move[1]])


def latency(names: Sequence[str]) -> None:
    header("Log", "Top k", "Empty page", "Plain", "Ratio", "Refined", "Ratio")
    with chromium() as browser, run_script(Path(__file__).with_name("empty_page.py")) as empty:
        for name in names:
            log, seen = read_public(name), set()
            everything = len(log.variants.activities)
            miners = partial(pim.discover, log, refine=False), search_family(log.variants).at
            with run_pim("app", log_file(name), "--lifecycle", lifecycle_of(name)) as app:
                for top_k in sorted({min(OPENING_TOP_K, everything), everything}):
                    cells = []
                    for refine, model_at in enumerate(miners):
                        url, moves = (
                            f"{app.url}?top_k={top_k}&refine={refine}",
                            moves_to_new_models(model_at, top_k, seen),
                        )
                        nothing, page = time_moves(browser, empty.url, url, moves)
                        cells += f"{page:.0f} ms", f"{page / nothing:.1f}x"
                    row(name, f"all {top_k}" if top_k == everything else top_k, f"{nothing:.0f} ms", *cells)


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
    """Time the first start after an install against a later one, for the app and for a command."""
    warm_up()
    header("From the command", "First", "Later", "Ratio")
    with chromium() as browser, tempfile.TemporaryDirectory() as folder:
        SAMPLES["help-desk"].frame().to_csv(log := Path(folder) / "log.csv", index=False)
        for name, time_it in {
            "pim app, to the sample's deviations": partial(_time_app, browser),
            "pim discover on a sample": partial(_time_command, ["discover", log]),
        }.items():
            fresh = ({"NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=folder)} for _ in range(INSTALLS))
            first, later = map(median, zip(*((time_it(empty), time_it({})) for empty in fresh), strict=True))
            row(name, f"{first:.1f} s", f"{later:.1f} s", f"{first / later:.1f}x")
    helping, version = (median(_time_command([flag], {}) for _ in range(INSTALLS)) for flag in ("--help", "--version"))
    row("pim --help, against --version", f"{helping:.2f} s", f"{version:.2f} s", f"{helping / version:.1f}x")


def _time_app(browser: Browser, environment: dict[str, str]) -> float:
    page, began = new_visitor(browser), time.perf_counter()
    with run_pim("app", env=environment) as app:
        page.goto(app.url)
        wait_for_model(page)
        seconds = time.perf_counter() - began
    page.context.close()
    return seconds


def _time_command(arguments: list[object], environment: dict[str, str]) -> float:
    began, quiet = time.perf_counter(), subprocess.DEVNULL
    command = [*PIM, *map(str, arguments)]
    process = subprocess.Popen(
        command, env=os.environ | environment, stdout=quiet, stderr=quiet, start_new_session=True
    )
    assert process.wait() == 0
    seconds = time.perf_counter() - began
    with suppress(ProcessLookupError):  # Its background compile would slow the next run down.
        os.killpg(process.pid, signal.SIGKILL)
    return seconds

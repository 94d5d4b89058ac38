"""The replay in Chromium: its frame rate beside that of the still page."""

import time

from playwright.sync_api import Page

from benchmarks.measuring import header, ratio, row
from benchmarks.public_logs import lifecycle_of, log_file
from tests.browser import chromium, new_visitor, run_pim, wait_for_model

LOGS = ("bpic12", "bpic14_f", "rtfmp")  # those with enough cases
TOKENS, SECONDS = 5_000, 3
TOKENS_AT_EACH_STOP = """(frame, stops) => Array.from({ length: stops }, (_, stop) => {
  frame.viewer.player.seek(stop / stops);
  return frame.viewer.player.tokens.length;
})"""
COUNT_FRAMES = """async (frame, seconds) => {
  let [frames, tokens] = [0, 0];
  const began = await new Promise(requestAnimationFrame);
  for (; (await new Promise(requestAnimationFrame)) - began < 1000 * seconds; frames++) {
    tokens += frame.viewer.player.tokens.length;
  }
  return [frames / seconds, tokens / frames];
}"""


def main() -> None:
    header("Log", "Opens in", "Tokens", "Still", "Playing", "Ratio")
    with chromium() as browser:
        for name in LOGS:
            with run_pim("app", log_file(name), "--lifecycle", lifecycle_of(name)) as app:
                page = new_visitor(browser)
                page.goto(app.url)
                opening = _open_replay(page)
                for stop in _stops(page):
                    still, playing, tokens = _frame_rates(page, stop)
                    rates = f"{still:.0f}", f"{playing:.0f}", ratio(playing / still)
                    row(name, f"{opening:.1f} s", f"{tokens:,.0f}", *rates)
                page.context.close()


def _open_replay(page: Page) -> float:
    wait_for_model(page)
    began = time.perf_counter()
    page.get_by_role("button", name="Replay").click()
    page.locator('.player[aria-busy="false"]').wait_for()
    seconds = time.perf_counter() - began
    page.get_by_role("button", name="Pause").click()
    page.get_by_label("Timing").select_option("together")
    page.get_by_label("Speed").select_option("0.01")
    return seconds


def _stops(page: Page) -> list[int]:
    """On the timeline: the last with at least TOKENS, and the fullest."""
    stops = int(page.get_by_role("slider", name="Time").get_attribute("max"))
    tokens = page.locator(".viewer").evaluate(TOKENS_AT_EACH_STOP, stops)
    enough = [stop for stop, count in enumerate(tokens) if count >= TOKENS]
    return list(dict.fromkeys([*enough[-1:], tokens.index(max(tokens))]))


def _frame_rates(page: Page, stop: int) -> tuple[float, float, float]:
    """Still and playing, and the mean number of tokens while it plays."""
    viewer = page.locator(".viewer")
    page.get_by_role("slider", name="Time").fill(str(stop))
    still, _ = viewer.evaluate(COUNT_FRAMES, SECONDS)
    page.get_by_role("button", name="Play", exact=True).click()
    playing, tokens = viewer.evaluate(COUNT_FRAMES, SECONDS)
    page.get_by_role("button", name="Pause").click()
    return still, playing, tokens

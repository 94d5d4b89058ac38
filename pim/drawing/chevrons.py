"""Variants as rows of colour-coded chevrons."""

import colorsys
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import chain, count, groupby

import numpy as np

from pim.base.wording import share
from pim.base.xml.text import escape
from pim.drawing import svg
from pim.drawing.labels import FONT_FAMILY, FONT_SIZE, LINE_HEIGHT, shortened, text_width, words, wrap
from pim.log.variants import Variants

HEIGHT, SMALL_HEIGHT, POINT, GAP, PADDING = 36, 24, 9, 3, 5
LABEL_WIDTHS = (64, 84, 104, 128, 156)
MOST_CHEVRONS = 200  # in a row
ROW_HEIGHT, COUNTS_WIDTH = HEIGHT + 8, 136

# Pale enough for dark text, and ordered so that neighbours in rank differ most.
PALETTE = (
    *("#a9c9f5", "#ffd27f", "#9fdcc3", "#f5b0c6", "#c9b8f2", "#ffb997", "#a5e0ee", "#cfe08d", "#dcc3ae", "#c3ccd9"),
    *("#dbe8fc", "#fff0a8", "#d3f2dc", "#fcdde6", "#e9dffc", "#ffe0cc", "#7fc8c8", "#b3cf9b", "#e2a9e0", "#e5c76b"),
)


def activity_colours(variants: Variants) -> dict[str, str]:
    """Return each activity's colour. The most frequent get the palette, and the others step around the colour wheel."""
    ranked = np.argsort(-variants.frequencies, kind="stable").tolist()
    return {variants.activities[code]: _colour(rank) for rank, code in enumerate(ranked)}


def _colour(rank: int) -> str:
    if rank < len(PALETTE):
        return PALETTE[rank]
    channels = colorsys.hls_to_rgb(rank * 0.618034 % 1, (0.76, 0.83, 0.9)[rank % 3], 0.55)
    return "#" + "".join(f"{round(channel * 255):02x}" for channel in channels)


def short_codes(activities: Iterable[str]) -> dict[str, str]:
    """Return a distinct code for each activity, from its initials. Those that come first get the plainest."""
    codes: dict[str, str] = {}
    taken: set[str] = set()
    for activity in activities:
        parts = re.findall(r"[^\W_]+", activity) or ["?"]
        initials = "".join(part[0] for part in parts[:3]).upper() if len(parts) > 1 else parts[0][:2]
        numbered = (f"{initials[:2]}{number}" for number in count(2))
        codes[activity] = next(code for code in chain([initials], numbered) if code not in taken)
        taken.add(codes[activity])
    return codes


def variants_picture(rows: Sequence[tuple[Sequence[str], int]], cases: int, colours: Mapping[str, str]) -> str:
    """Return an SVG with a row for each trace and its number of cases, out of `cases` in all."""
    parts, widest = [], 0
    for number, (trace, taken) in enumerate(rows):
        chevrons, width = _row(trace, colours, None, COUNTS_WIDTH)
        counts = f'<text x="40" y="{svg.BASELINE}" font-weight="bold">{taken:,}</text>'
        counts += f'<text x="{COUNTS_WIDTH - 12}" y="{svg.BASELINE}">{escape(share(taken, cases))}</text>'
        parts.append(
            f'<g class="variant" transform="translate(0 {number * ROW_HEIGHT + ROW_HEIGHT // 2})" fill="{svg.INK}">'
            f'<g text-anchor="end">{counts}</g>{chevrons}</g>'
        )
        widest = max(widest, width)
    return svg.document((-32, 0, widest + 40, max(len(rows), 1) * ROW_HEIGHT), parts)


def trace_picture(trace: Sequence[str], colours: Mapping[str, str], codes: Mapping[str, str] | None = None) -> str:
    """Return one row as SVG for a page. With `codes`, the chevrons are small and show these in place of the names."""
    chevrons, width = _row(trace, colours, codes, 0)
    height = SMALL_HEIGHT if codes else HEIGHT
    return (
        f'<svg viewBox="0 {-height // 2} {width} {height}" width="{width}" height="{height}" fill="{svg.INK}" '
        f'font-family="{FONT_FAMILY}" font-size="{FONT_SIZE}" text-anchor="middle">{chevrons}</svg>'
    )


def _row(trace: Sequence[str], colours: Mapping[str, str], codes: Mapping[str, str] | None, x: int) -> tuple[str, int]:
    """Return the chevrons of a trace, and where they end.

    An activity that repeats itself has one chevron, with a count.
    """
    parts, runs = [], [(activity, len(list(repeats))) for activity, repeats in groupby(trace)]
    labels = codes or _labels(tuple(colours))
    for activity, repeats in runs[:MOST_CHEVRONS]:
        chevron, width = _chevron(activity, repeats, colours[activity], labels[activity], small=bool(codes))
        parts.append(f'<g class="chevron" transform="translate({x} 0)">{chevron}</g>')
        x += width + GAP
    rest = sum(repeats for _, repeats in runs[MOST_CHEVRONS:])
    if rest or not trace:
        note = f"and {rest:,} more" if rest else "no events"
        parts.append(f'<text x="{x + 2 * POINT}" y="{svg.BASELINE}" text-anchor="start">{note}</text>')
        x += POINT + round(text_width(note))
    return "".join(parts), x + POINT


@lru_cache(maxsize=4096)
def _chevron(activity: str, repeats: int, colour: str, label: str, small: bool) -> tuple[str, int]:
    lines = [label] if small else _label_lines(label)
    half, point, padding = (SMALL_HEIGHT // 2, 5, 2) if small else (HEIGHT // 2, POINT, PADDING)
    times = f"×{repeats:,}" if repeats > 1 else ""
    label_width = round(max(18, *map(text_width, lines)))
    width = point + label_width + 2 * padding + (round(text_width(times) + padding) if times else 0)
    middle, top = point + padding + label_width // 2 + 1, svg.BASELINE - (len(lines) - 1) * LINE_HEIGHT / 2
    texts = [f'<text x="{middle}" y="{top + at * LINE_HEIGHT}">{escape(line)}</text>' for at, line in enumerate(lines)]
    if times:
        texts.append(f'<text x="{width - 1}" y="{svg.BASELINE}" text-anchor="end" font-weight="bold">{times}</text>')
    outline = f"M0 {-half}h{width}l{point} {half}l{-point} {half}H0l{point} {-half}z"
    return f'<title>{escape(activity)}</title><path d="{outline}" fill="{colour}"/>{"".join(texts)}', width


@lru_cache(maxsize=8)
def _labels(activities: tuple[str, ...]) -> dict[str, str]:
    return shortened(activities, lambda label: len(wrap(label, LABEL_WIDTHS[-1])) <= 2)


def _label_lines(label: str) -> list[str]:
    """Wrap a label into at most two lines, for the narrowest chevron that keeps words whole."""
    longest = max((text_width(word.rstrip()) for word in words(label)), default=0)
    for width in LABEL_WIDTHS:
        lines = wrap(label, width)
        if longest <= width and len(lines) <= 2:
            break
    return [line.strip() for line in (lines[0], "".join(lines[1:])) if line] or [""]

"""Variants as rows of colour-coded chevrons."""

import colorsys
from collections.abc import Mapping, Sequence
from itertools import groupby

import numpy as np

from pim.drawing import svg
from pim.drawing.labels import LINE_HEIGHT, escape, share, text_width, wrap
from pim.log.variants import Variants

HEIGHT, POINT, GAP, PADDING = 36, 9, 3, 6
LABEL_WIDTHS = (64, 84, 104, 128, 156)
MOST_CHEVRONS = 200  # in a row
ROW_HEIGHT, COUNTS_WIDTH = HEIGHT + 8, 130

# Pale enough for dark text, and ordered so that neighbours in rank differ most.
PALETTE = (
    *("#a9c9f5", "#ffd27f", "#9fdcc3", "#f5b0c6", "#c9b8f2", "#ffb997", "#a5e0ee", "#cfe08d", "#dcc3ae", "#c3ccd9"),
    *("#dbe8fc", "#fff0a8", "#d3f2dc", "#fcdde6", "#e9dffc", "#ffe0cc", "#7fc8c8", "#b3cf9b", "#e2a9e0", "#e5c76b"),
)


def activity_colours(variants: Variants) -> dict[str, str]:
    """The most frequent activities get the palette; the others step around the colour wheel."""
    ranked = np.argsort(-variants.frequencies, kind="stable").tolist()
    return {variants.activities[code]: _colour(rank) for rank, code in enumerate(ranked)}


def _colour(rank: int) -> str:
    if rank < len(PALETTE):
        return PALETTE[rank]
    channels = colorsys.hls_to_rgb(rank * 0.618034 % 1, (0.76, 0.83, 0.9)[rank % 3], 0.55)
    return "#" + "".join(f"{round(channel * 255):02x}" for channel in channels)


def runs(trace: Sequence[str]) -> list[tuple[str, int]]:
    """Each activity, with the number of times it occurs in a row."""
    return [(activity, len(list(repeats))) for activity, repeats in groupby(trace)]


def label_lines(activity: str) -> list[str]:
    """At most two lines, in the narrowest chevron that keeps words whole."""
    for width in LABEL_WIDTHS:
        lines = [line.strip() for line in wrap(activity, width)]
        if len(lines) == 1 or (len(lines) == 2 and wrap(activity, width)[0].endswith(" ")):
            return lines
    return lines if len(lines) == 2 else [lines[0], lines[1][:-1] + "…"]


def variants_picture(rows: Sequence[tuple[Sequence[str], int]], cases: int, colours: Mapping[str, str]) -> str:
    """An SVG with a row for each trace and its number of cases, out of `cases` in all."""
    parts, widest = [], 0
    for number, (trace, count) in enumerate(rows):
        chevrons, width = _row(trace, colours)
        counts = f'<text x="52" y="{svg.BASELINE}" font-weight="bold">{count:,}</text>'
        counts += f'<text x="{COUNTS_WIDTH - 12}" y="{svg.BASELINE}">{share(count, cases)}</text>'
        parts.append(
            f'<g class="variant" transform="translate(0 {number * ROW_HEIGHT + ROW_HEIGHT // 2})" fill="{svg.INK}">'
            f'<g text-anchor="end">{counts}</g>{chevrons}</g>'
        )
        widest = max(widest, width)
    return svg.document((-16, 0, widest + 24, max(len(rows), 1) * ROW_HEIGHT), parts)


def _row(trace: Sequence[str], colours: Mapping[str, str]) -> tuple[str, int]:
    """The chevrons of a trace, and where they end."""
    parts, x, steps = [], COUNTS_WIDTH, runs(trace)
    for activity, repeats in steps[:MOST_CHEVRONS]:
        chevron, width = _chevron(activity, repeats, colours[activity], x)
        parts.append(chevron)
        x += width + GAP
    rest = sum(repeats for _, repeats in steps[MOST_CHEVRONS:])
    if note := f"and {rest:,} more" if rest else "" if trace else "no events":
        parts.append(f'<text x="{x + 2 * POINT}" y="{svg.BASELINE}" text-anchor="start">{note}</text>')
        x += POINT + round(text_width(note))
    return "".join(parts), x + POINT


def _chevron(activity: str, repeats: int, colour: str, x: int) -> tuple[str, int]:
    lines = label_lines(activity)
    times = f"×{repeats:,}" if repeats > 1 else ""
    label_width = round(max(14, *map(text_width, lines)))
    width = POINT + label_width + 2 * PADDING + round(text_width(times) + PADDING) * bool(times)
    half, top = HEIGHT // 2, svg.BASELINE - (len(lines) - 1) * LINE_HEIGHT / 2
    middle = POINT + PADDING + label_width // 2
    texts = [
        f'<text x="{middle}" y="{top + row * LINE_HEIGHT}">{escape(line)}</text>' for row, line in enumerate(lines)
    ]
    if times:
        texts.append(f'<text x="{width - 2}" y="{svg.BASELINE}" text-anchor="end" font-weight="bold">{times}</text>')
    outline = f"M0 {-half}h{width}l{POINT} {half}l{-POINT} {half}H0l{POINT} {-half}z"
    shape = f'<title>{escape(activity)}</title><path d="{outline}" fill="{colour}"/>'
    return f'<g class="chevron" transform="translate({x} 0)">{shape}{"".join(texts)}</g>', width

"""Draws heat maps of the marks, on the layout that participants saw on a laptop."""

from xml.etree import ElementTree

from pim.base.wording import counted
from pim.drawing import svg
from pim.drawing.legend import item, legend_group
from pim.drawing.marks import LegendEntry, scale_colour
from pim.study.results import LogResults

PALETTES = {"good": ("#a8dcc8", "#1fa37a", "#00573c"), "bad": ("#f6bfb0", "#e2502f", "#8f0f14")}
FILLS = {"good": ("#eaf8f2", "#4cc79c"), "bad": ("#fdefeb", "#f4805f")}  # pale enough for dark labels
UNMARKED = "#b9c1cd"
COUNT_PARTS = ("count", "badge", "ground")
MARGIN = 16


def heat_map(results: LogResults, model: int, pen: str) -> str:
    """Return the SVG. Colour and line width grow with the share of viewers who put this pen on an element."""
    counts, viewers = results.marks(model, pen), results.viewers(model)
    sheet = ElementTree.fromstring(results.log.models[model].tally_sheet.replace(" xmlns=", " data-xmlns=", 1))
    groups = sheet.findall("g[@id]")
    for group in groups:
        _fill_in(group, counts[group.attrib["id"]], viewers, pen)
    left, top, width, height = map(int, sheet.attrib["viewBox"].split())
    levels = sorted({1, (viewers + 1) // 2, viewers}) if viewers else []
    entries = [LegendEntry(f"Not marked {pen}", UNMARKED, "line")]
    entries += [LegendEntry(_caption(n, viewers, pen), _colour(n, viewers, pen), "line") for n in levels]
    legend, legend_width, legend_height = legend_group(map(item, entries), left + MARGIN, top + height, width)
    view = left, top, max(width, legend_width + 2 * MARGIN), height + legend_height + MARGIN
    return svg.document(view, [*(ElementTree.tostring(group, "unicode") for group in groups), legend])


def _fill_in(group: ElementTree.Element, count: int, viewers: int, pen: str) -> None:
    colour = _colour(count, viewers, pen) if count else UNMARKED
    is_flow = group.get("class") == "flow"
    fill = colour if is_flow else scale_colour(count / viewers, FILLS[pen]) if count else "#fff"
    group.attrib |= {"stroke": colour, "fill": fill, "data-count": str(count)}
    for part in list(group):
        role = part.get("class")
        if part.tag == "title":
            part.text = f"{part.text}\n{_caption(count, viewers, pen)}"
        elif role in COUNT_PARTS and not count:
            group.remove(part)
        elif role == "count":
            part.text = str(count)
        elif role in ("line", "shape") and count:
            part.set("stroke-width", f"{float(part.get('stroke-width', 1.5)) + 2.5 * count / viewers:.1f}")


def _colour(count: int, viewers: int, pen: str) -> str:
    return scale_colour(count / viewers, PALETTES[pen])


def _caption(count: int, viewers: int, pen: str) -> str:
    return f"{pen.capitalize()} for {count} of {counted(viewers, 'participant')}"

"""Reading geometry back from an SVG, so that tests judge what is drawn rather than what was meant."""

import re
from itertools import combinations, pairwise
from xml.etree import ElementTree


class Picture:
    def __init__(self, svg):
        self.root = ElementTree.fromstring(svg)
        self.view = [float(number) for number in self.root.get("viewBox").split()]

    def of_class(self, name):
        return {g.get("id"): g for g in self.root.iterfind("{*}g") if name in g.get("class").split()}

    def __getitem__(self, id):
        return self.root.find(f"*[@id='{id}']")

    def outlines(self):
        """Per node: its centre, half its width and height, and the exponent of the norm that gives its outline."""
        found = {}
        for id, node in self.of_class("node").items():
            x, y = numbers(node.get("transform"))
            shape = part(node, "shape")
            if shape.tag.endswith("rect"):
                found[id] = (x, y, float(shape.get("width")) / 2, float(shape.get("height")) / 2, 50)
            else:
                found[id] = (x, y, 16, 16, 2) if shape.tag.endswith("circle") else (x, y, 20, 20, 1)
        return found

    def courses(self, *classes):
        """Per line: its points, up to the tip of its arrow."""
        lines = {id: line for name in classes for id, line in self.of_class(name).items()}
        return {id: points(part(line, "line")) + points(part(line, "head"))[:1] for id, line in lines.items()}

    def badges(self):
        rectangles = (part(path, "badge") for path in self.of_class("deviation").values())
        return [[float(badge.get(key)) for key in ("x", "y", "width", "height")] for badge in rectangles]


def part(element, name):
    return element.find(f"*[@class='{name}']")


def numbers(text):
    return [float(number) for number in re.findall(r"-?[\d.]+", text)]


def points(path):
    values = numbers(path.get("d"))
    return list(zip(values[::2], values[1::2], strict=True))


def depth(outline, point):
    """1 on the outline, less inside it."""
    x, y, rx, ry, norm = outline
    return (abs((point[0] - x) / rx) ** norm + abs((point[1] - y) / ry) ** norm) ** (1 / norm)


def assert_tidy(picture):
    """No two nodes overlap; lines run level or upright from outline to outline, cross no node, and stay in view."""
    outlines = picture.outlines()
    left, top, width, height = picture.view
    for (a, (ax, ay, arx, ary, _)), (b, (bx, by, brx, bry, _)) in combinations(outlines.items(), 2):
        assert abs(ax - bx) > arx + brx or abs(ay - by) > ary + bry, f"{a} overlaps {b}"
    for x, y, rx, ry, _ in outlines.values():
        assert left < x - rx < x + rx < left + width and top < y - ry < y + ry < top + height
    for id, course in picture.courses("flow", "deviation", "rule").items():
        assert 0.95 < depth(outlines[picture[id].get("data-source")], course[0]) < 1.05, f"{id} starts adrift"
        assert 0.95 < depth(outlines[picture[id].get("data-target")], course[-1]) < 1.05, f"{id} ends adrift"
        assert all(left < x < left + width and top < y < top + height for x, y in course), f"{id} leaves the view"
        for start, stop in pairwise(course):
            (x0, x1), (y0, y1) = (sorted(pair) for pair in zip(start, stop, strict=True))
            assert x0 == x1 or y0 == y1
            for node, outline in outlines.items():
                x, y, rx, ry, _ = outline
                if x0 < x + rx and x - rx < x1 and y0 < y + ry and y - ry < y1:
                    nearest = (min(max(x, x0), x1), min(max(y, y0), y1))
                    assert depth(outline, nearest) > 0.95, f"{id} crosses {node}"


def dead_ends(picture):
    """The yellow boxes that no drawn paths lead to from the model, or from which none lead back."""
    outside = set(picture.of_class("outside"))
    ends = [(path.get("data-source"), path.get("data-target")) for path in picture.of_class("deviation").values()]

    def reached(links):
        found = set(picture.of_class("node")) - outside
        while new := {target for source, target in links if source in found} - found:
            found |= new
        return found

    return outside - (reached(ends) & reached([link[::-1] for link in ends]))


def lanes(course):
    """The unit steps that a line takes."""
    steps = set()
    for start, stop in pairwise(course):
        (x0, x1), (y0, y1) = (sorted(map(int, pair)) for pair in zip(start, stop, strict=True))
        steps |= {("across", x, y0) for x in range(x0, x1)} | {("down", x0, y) for y in range(y0, y1)}
    return steps


def overlap(a, b):
    return all(a[axis] < b[axis] + b[axis + 2] and b[axis] < a[axis] + a[axis + 2] for axis in (0, 1))

"""A scripted participant in Chromium. What it enters is test data."""

from playwright.sync_api import expect

TABLET = {"viewport": {"width": 820, "height": 1180}, "has_touch": True, "is_mobile": True}
PHONE = {"viewport": {"width": 390, "height": 760}, "has_touch": True, "is_mobile": True}
THUMB = 16  # a slider's handle, in pixels
PLACES = ("1st", "2nd", "3rd")

_CENTRE = """part => {
    const line = part.querySelector(".line");
    const point = line ? line.getPointAtLength(line.getTotalLength() / 2) : new DOMPoint();
    const { x, y } = new DOMPoint(point.x, point.y).matrixTransform(part.getScreenCTM());
    return { x, y };
}"""
_CLEAR = f"""parts => parts.filter(part => {{
    const {{ x, y }} = ({_CENTRE})(part);
    const hit = (dx, dy) => part.getRootNode().elementFromPoint(x + dx, y + dy);
    const near = [-6, -3, 0, 3, 6].flatMap(by => [hit(by, 0), hit(0, by)]);
    const isFree = one => one?.closest(".canvas") && (one.closest("g[id]") ?? part) === part;
    return part.contains(hit(0, 0)) && near.every(isFree);
}}).map(part => part.id)"""


class Screen:
    def __init__(self, page):
        self.page = page
        self.touch = page.evaluate("navigator.maxTouchPoints > 0")
        self.marked = page.locator(".stage .canvas :is([data-pen=good], [data-pen=bad])")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def press(self, name):
        self.hit(self.button(name))

    def hit(self, target, **how):
        (target.tap if self.touch else target.click)(**how)

    def place(self, letter, place):
        return self.page.get_by_role("group", name=f"Place of model {letter}").get_by_role("button", name=place)

    def write(self, box, text):
        self.hit(box)
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.type(text)

    def agree(self, background="Student"):
        """From the welcome to the first log's variants."""
        self.hit(self.page.get_by_label("I have read this and agree"))
        self.press("Start")
        self.hit(self.page.get_by_label(background))
        self.next()

    def next(self):
        """Go on, and wait until the next step has loaded."""
        self.hit(self.page.locator("#next"))
        self.ready()

    def ready(self):
        """Two frames later, the picture has been fitted to its place."""
        expect(self.page.locator("main > section")).to_be_visible()
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def at(self, title):
        expect(self.page.get_by_role("heading", level=1)).to_have_text(title)
        self.ready()

    def saved(self):
        expect(self.page.locator("#saving")).to_have_text("Saved")

    def part(self, element):
        return self.page.locator(f".stage .canvas #{element}")

    def centre(self, element):
        """Of a node, or the middle of a flow, on the screen."""
        return self.part(element).evaluate(_CENTRE)

    def clear_parts(self, kind):
        """The ids of each "node" or "flow" whose centre nothing else covers, such as a crossing flow or a button."""
        return self.page.locator(f".stage .canvas .{kind}").evaluate_all(_CLEAR)

    def places(self):
        """Where the nodes are in the picture, which tells one model from another."""
        nodes = self.page.locator(".stage .canvas .node")
        return nodes.evaluate_all("nodes => nodes.map(node => node.getAttribute('transform'))")

    def take(self, tool):
        self.press(tool)
        expect(self.button(tool)).to_have_attribute("aria-pressed", "true")

    def mark(self, element, pen):
        self.take(pen.capitalize())
        (self.page.touchscreen.tap if self.touch else self.page.mouse.click)(**self.centre(element))

    def swipe(self, *fingers):
        """Each finger, or the mouse, goes straight from one point to another."""
        if self.touch:
            screen = self.page.context.new_cdp_session(self.page)
            for kind, points in zip(("touchStart", "touchMove"), zip(*fingers, strict=True), strict=True):
                screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
            screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        else:
            [(start, end)] = fingers
            self.page.mouse.move(**start)
            self.page.mouse.down()
            self.page.mouse.move(**end)
            self.page.mouse.up()

    def marks(self):
        """The pen on each element, as the picture shows it."""
        return dict(self.marked.evaluate_all("parts => parts.map(part => [part.id, part.dataset.pen])"))

    def rank(self, letters, reason):
        """`letters` runs from the best model to the worst."""
        for letter, place in zip(letters, PLACES, strict=False):
            self.hit(self.place(letter, place))
        self.write(self.page.get_by_role("textbox"), reason)

    def slide(self, name, position):
        """Press on the track, where this stop is."""
        slider = self.page.get_by_role("slider", name=name)
        box, share = slider.bounding_box(), position / int(slider.get_attribute("max"))
        place = {"x": THUMB / 2 + share * (box["width"] - THUMB), "y": box["height"] / 2}
        self.hit(slider, position=place)
        expect(slider).to_have_value(str(position))

    def finish(self):
        self.hit(self.page.locator("#next"))
        expect(self.page.get_by_role("heading", name="Thank you")).to_be_visible()

import { partAt } from "../viewer/hover.js";

const SAMPLE_PX = 4;
const CLICK_SLACK_PX = 6;

// The marks on one model: in the picture, in the answers, and stroke by stroke for undo.
export class Marks {
  static histories = {}; // by model, so that undo outlasts a look at another step

  constructor(answers, log, letter) {
    this.answers = answers;
    this.prefix = `mark/${log}/${letter}/`;
    this.strokes = Marks.histories[this.prefix] ??= [];
  }

  showOn(picture) {
    this.picture = picture;
    for (const line of picture.querySelectorAll(".flow .line")) {
      const halo = line.cloneNode();
      halo.setAttribute("class", "halo");
      line.before(halo);
    }
    for (const part of picture.querySelectorAll(".node, .flow")) part.dataset.pen = this.penOn(part) ?? "";
  }

  penOn(part) {
    return this.answers.get(this.prefix + part.id);
  }

  count(pen) {
    return this.answers.keysUnder(this.prefix).filter((key) => this.answers.get(key) === pen).length;
  }

  // `before` maps each part that a stroke went over to the pen that it had.
  commit(before) {
    const changed = [...before].filter(([part, pen]) => (part.dataset.pen || null) !== pen);
    if (changed.length) this.strokes.push(changed.map(([part, pen]) => [part.id, pen]));
    for (const [part] of changed) this.answers.set(this.prefix + part.id, part.dataset.pen || null);
  }

  // As a click does: the same pen a second time clears the mark.
  toggle(part, tool) {
    const before = this.penOn(part);
    part.dataset.pen = tool === "erase" || tool === before ? "" : tool;
    this.commit(new Map([[part, before]]));
  }

  undo() {
    for (const [id, pen] of this.strokes.pop() ?? []) {
      this.picture.querySelector(`#${id}`).dataset.pen = pen ?? "";
      this.answers.set(this.prefix + id, pen);
    }
  }
}

// One pointer draws with `tool()`, unless that is "move". A second one makes it a pinch, which is left to the viewer.
export function watchPen(root, marks, tool, onStroke) {
  const [frame, canvas] = [".viewer", ".canvas"].map((name) => root.querySelector(name));
  let stroke = null;

  const touch = (point) => {
    const part = partAt(root, point);
    if (!part || stroke.before.has(part)) return;
    stroke.before.set(part, marks.penOn(part));
    part.dataset.pen = stroke.ink;
  };
  const cancel = () => {
    for (const [part, pen] of stroke?.before ?? []) part.dataset.pen = pen ?? "";
    stroke = null;
  };
  const down = (event) => {
    if (!event.isPrimary) return cancel();
    if (tool() === "move" || event.button !== 0 || !canvas.contains(event.target)) return;
    stroke = { ink: tool() === "erase" ? "" : tool(), before: new Map(), last: event, travelled: 0 };
    canvas.setPointerCapture(event.pointerId);
    touch(event);
  };
  const move = (event) => {
    if (!stroke) return;
    event.stopPropagation();
    const { clientX: x, clientY: y } = stroke.last;
    const [dx, dy] = [event.clientX - x, event.clientY - y];
    const samples = Math.ceil(Math.hypot(dx, dy) / SAMPLE_PX);
    for (let n = 1; n <= samples; n++) touch({ clientX: x + (dx * n) / samples, clientY: y + (dy * n) / samples });
    stroke.travelled += Math.hypot(dx, dy);
    stroke.last = event;
  };
  const up = () => {
    if (!stroke) return;
    if (stroke.travelled < CLICK_SLACK_PX) {
      for (const [part, pen] of stroke.before) if (pen === stroke.ink) part.dataset.pen = ""; // a second click clears
    }
    marks.commit(stroke.before);
    stroke = null;
    onStroke();
  };
  // A quick swipe would count as a fling, and the browser would swallow the next tap to stop it.
  canvas.addEventListener("touchmove", (event) => event.preventDefault(), { passive: false });
  const listeners = { pointerdown: down, pointermove: move, pointerup: up, pointercancel: cancel };
  for (const [type, listener] of Object.entries(listeners)) frame.addEventListener(type, listener, { capture: true });
}

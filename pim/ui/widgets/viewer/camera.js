import { GLIDE, mayMove } from "./motion.js";

export const READABLE_PX = 10.2;
const OVERVIEW_PX = 5.5; // beside a panel, labels shrink this far to keep the whole model in view
const LARGEST_FIT = 1.5;
const LARGEST_ZOOM = 5;
const FOCUS_MARGIN = 24;
const KEPT_IN_VIEW_PX = 120;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

// The part of the picture on screen: x and y are its top left corner in the picture's units.
export class Camera {
  view = { x: 0, y: 0, scale: 1 };
  size = { width: 0, height: 0 };
  // How the view follows a new picture: "readable", "fit", or "fixed" once the user has moved it.
  mode = "readable";
  focus = []; // boxes that should be in view

  constructor(onChange) {
    this.onChange = onChange;
  }

  reset() {
    this.mode = "readable";
  }

  get window() {
    const { x, y, scale } = this.view;
    return { x, y, width: this.size.width / scale, height: this.size.height / scale };
  }

  get fitScale() {
    const { width, height } = this.picture.bounds;
    return Math.min(this.size.width / width, this.size.height / height, Math.max(LARGEST_FIT, this.size.width / 900));
  }

  get showsAll() {
    const seen = this.window;
    const { x, y, width, height } = this.picture.bounds;
    return seen.x <= x + 8 && seen.y <= y + 8 && seen.x + seen.width >= x + width - 8 && seen.y + seen.height >= y + height - 8;
  }

  follow(animate, reveal = false) {
    if (!this.picture || !this.size.width) return;
    const fixed = this.mode === "fixed";
    const view = fixed ? this.goal : this.home();
    this.go(reveal || !fixed ? this.withInView(view, this.focus) : view, animate && this.goal);
  }

  withInView({ x, y, scale }, boxes) {
    const along = (at, seen, side, length) => {
      let [from, to] = [Infinity, -Infinity];
      for (const box of boxes) {
        const [wider, further] = [Math.min(from, box[side] - FOCUS_MARGIN), Math.max(to, box[side] + box[length] + FOCUS_MARGIN)];
        if (further - wider <= seen || from > to) [from, to] = [wider, further];
      }
      const { bounds } = this.picture;
      return Math.min(Math.max(at, Math.min(to, bounds[side] + bounds[length]) - seen), Math.max(from, bounds[side]));
    };
    return { x: along(x, this.size.width / scale, "x", "width"), y: along(y, this.size.height / scale, "y", "height"), scale };
  }

  // The whole picture if its labels stay readable, else its start.
  home() {
    const { bounds, start, fontSize } = this.picture;
    const readable = this.smallestLabel / fontSize;
    const opening = this.pinsScale ? readable : Math.max(this.fitScale, readable); // pinned pictures open alike
    const isOverview = this.besidePanel && this.fitScale * fontSize >= OVERVIEW_PX;
    const scale = this.mode === "fit" || isOverview ? this.fitScale : opening;
    const along = (from, length, seen, focus) =>
      length <= seen ? from + (length - seen) / 2 : clamp(focus - seen / 2, from, from + length - seen);
    return {
      x: along(bounds.x, bounds.width, this.size.width / scale, start.x),
      y: along(bounds.y, bounds.height, this.size.height / scale, start.y),
      scale,
    };
  }

  fit() {
    this.mode = "fit";
    this.follow(true);
  }

  pan(dx, dy) {
    const { x, y, scale } = this.view;
    this.steer({ x: x - dx / scale, y: y - dy / scale, scale });
  }

  zoom(factor, at = { x: this.size.width / 2, y: this.size.height / 2 }, animate = false) {
    const { x, y, scale: before } = this.goal;
    const scale = clamp(before * factor, Math.min(this.fitScale / 2, before), LARGEST_ZOOM);
    const shift = 1 / before - 1 / scale;
    this.steer({ x: x + at.x * shift, y: y + at.y * shift, scale }, animate);
  }

  centre({ x, y }, scale = this.view.scale, animate = false) {
    this.steer({ x: x - this.size.width / scale / 2, y: y - this.size.height / scale / 2, scale }, animate);
  }

  steer(view, animate) {
    this.mode = "fixed";
    this.go(view, animate);
  }

  go(view, animate) {
    cancelAnimationFrame(this.frame);
    const from = this.view;
    const to = (this.goal = this.withPictureInSight(view));
    const began = performance.now();
    const moves = animate && mayMove() && ["x", "y", "scale"].some((key) => from[key] !== to[key]);
    const step = () => {
      const left = moves ? Math.max(1 - (performance.now() - began) / GLIDE.duration, 0) ** 3 : 0;
      const blend = (a, b) => b + (a - b) * left;
      this.view = left ? { x: blend(from.x, to.x), y: blend(from.y, to.y), scale: 1 / blend(1 / from.scale, 1 / to.scale) } : to;
      this.onChange();
      if (left) this.frame = requestAnimationFrame(step);
    };
    step();
  }

  // A new viewBox makes the browser lay out and paint every label again, so a glide moves one image of its goal.
  project() {
    const { view, goal, size } = this;
    const { svg } = this.picture;
    const drawn = Math.abs(Math.log2(view.scale / goal.scale)) < 1 ? goal : view; // or it would be blurred, or huge
    const viewBox = `${drawn.x} ${drawn.y} ${size.width / drawn.scale} ${size.height / drawn.scale}`;
    if (viewBox !== svg.getAttribute("viewBox")) svg.setAttribute("viewBox", viewBox);
    const [dx, dy] = ["x", "y"].map((axis) => (drawn[axis] - view[axis]) * view.scale);
    svg.style.transform = view === drawn ? "" : `translate(${dx}px, ${dy}px) scale(${view.scale / drawn.scale})`;
    svg.style.willChange = view === drawn ? "" : "transform";
  }

  withPictureInSight({ x, y, scale }) {
    const { bounds } = this.picture;
    const along = (at, from, length, seen) => {
      const kept = Math.min(KEPT_IN_VIEW_PX / scale, length, seen);
      return clamp(at, from + kept - seen, from + length - kept);
    };
    return {
      x: along(x, bounds.x, bounds.width, this.size.width / scale),
      y: along(y, bounds.y, bounds.height, this.size.height / scale),
      scale,
    };
  }
}

import { GLIDE } from "./motion.js";
import { placeOf } from "./picture.js";

/** @typedef {{x: number, y: number, width: number, height: number}} Box */
/** @typedef {{parts: Map<string, SVGElement>}} Parts */

const NODE_REACH = 100; // from a node's centre, in the picture's units
const LABEL_REACH = 40; // from a line

/** @type {WeakMap<Element, Box | null>} */
const roughBoxes = new WeakMap();

/**
 * Read from the part's attributes, as asking the browser would make it lay the picture out.
 * @param {Element} part
 * @returns {Box | null}
 */
function roughBoxOf(part) {
  const place = placeOf(part);
  if (place) return { x: place.x - NODE_REACH, y: place.y - NODE_REACH, width: 2 * NODE_REACH, height: 2 * NODE_REACH };
  const numbers = part.querySelector(".line")?.getAttribute("d")?.match(/-?[\d.]+/g)?.map(Number);
  if (!numbers) return null;
  const [xs, ys] = [0, 1].map((axis) => numbers.filter((_, index) => index % 2 === axis));
  const [x, y] = [Math.min(...xs) - LABEL_REACH, Math.min(...ys) - LABEL_REACH];
  return { x, y, width: Math.max(...xs) + LABEL_REACH - x, height: Math.max(...ys) + LABEL_REACH - y };
}

/**
 * @param {Element} part
 * @param {Box} seen
 */
function mayBeSeen(part, { x, y, width, height }) {
  if (!roughBoxes.has(part)) roughBoxes.set(part, roughBoxOf(part));
  const box = roughBoxes.get(part);
  return !box || (box.x < x + width && x < box.x + box.width && box.y < y + height && y < box.y + box.height);
}

/**
 * A part that glides out of the view counts too.
 * @param {Element} part
 * @param {Parts} before
 * @param {Box} seen
 */
export function glidesInView(part, before, seen) {
  const old = before.parts.get(part.id);
  return mayBeSeen(part, seen) || Boolean(old && mayBeSeen(old, seen));
}

// Laying out a large picture is most of a slider move. So the parts that are out of view wait until the glide is over.
export class Culling {
  /** @type {Set<SVGElement>} */
  culled = new Set();

  /**
   * @param {Parts} before
   * @param {Parts} after
   * @param {Box} seen
   */
  begin(before, after, seen) {
    clearTimeout(this.timer);
    this.culled.clear();
    for (const part of after.parts.values()) {
      if (glidesInView(part, before, seen)) continue;
      part.classList.add("culled");
      this.culled.add(part);
    }
    this.timer = setTimeout(() => this.end(), 1.5 * GLIDE.duration);
  }

  /** @param {Box} seen */
  follow(seen) {
    for (const part of this.culled) if (mayBeSeen(part, seen)) this.render(part);
  }

  // A culled part has no size and takes no focus, so whatever needs those calls this first.
  end() {
    for (const part of this.culled) this.render(part);
  }

  /** @param {SVGElement} part */
  render(part) {
    part.classList.remove("culled");
    this.culled.delete(part);
  }
}

import { placeOf } from "../picture.js";

/**
 * @import { Route } from "./run.js"
 * @typedef {{ x: number, y: number }} Point
 * @typedef {{ parts: Map<string, SVGElement> }} Drawing
 *
 * @typedef {object} Track A route in the picture's units.
 * @property {Route} route
 * @property {{ line: Line, from: number, to: number }[]} sections Those of parallel branches cover the same stretch.
 * @property {number} length
 * @property {Queue} queue Where its tokens wait.
 * @property {Queue} seat Where they are during their task.
 */

const LONGEST_QUEUE = 120;
const UNDER_BOX = 11;
const ARC_POINTS = 12;

export class Line {
  /** @param {Point[]} points */
  constructor(points) {
    this.points = points;
    this.length = 0;
    this.reached = points.map(({ x, y }, at) => (this.length += at && Math.hypot(x - points[at - 1].x, y - points[at - 1].y)));
  }

  /**
   * The point so far along the line, and so far to its side.
   * @param {number} distance
   */
  at(distance, sideways = 0) {
    const { points, reached } = this;
    let next = 1;
    while (next < points.length - 1 && reached[next] < distance) next++;
    const from = points[next - 1];
    const span = reached[next] - reached[next - 1] || 1;
    const dx = (points[next].x - from.x) / span;
    const dy = (points[next].y - from.y) / span;
    const along = distance - reached[next - 1];
    return { x: from.x + dx * along - dy * sideways, y: from.y + dy * along + dx * sideways };
  }
}

// Tokens that stand on a line, from its end backwards: in single file, then abreast, and then on top of each other.
export class Queue {
  /** @type {Point[]} */
  tokens = [];

  /**
   * @param {Line} line
   * @param {number} mostAbreast
   * @param {Point} [sign] Where to say how many wait. Queues for one node share it.
   */
  constructor(line, mostAbreast, sign) {
    this.line = line;
    this.mostAbreast = mostAbreast;
    this.sign = sign;
  }

  /**
   * Gives each token its place, and lets them go.
   * @param {number} spacing
   */
  arrange(spacing) {
    const { line, tokens } = this;
    const ranks = Math.floor(Math.min(line.length, LONGEST_QUEUE) / spacing) + 1;
    const abreast = Math.min(Math.ceil(tokens.length / ranks), this.mostAbreast);
    const spots = Array.from({ length: Math.min(tokens.length, ranks * abreast) }, (_, spot) =>
      line.at(line.length - spacing * Math.floor(spot / abreast), spacing * ((spot % abreast) - (abreast - 1) / 2)),
    );
    // Counted from the last, which is drawn on top, so that comings and goings underneath stir nothing.
    tokens.forEach((token, at) => {
      const spot = spots[(tokens.length - 1 - at) % spots.length];
      token.x = spot.x;
      token.y = spot.y;
    });
    this.tokens = [];
  }
}

// The routes of a run, as they lie in one picture.
export class Tracks {
  /** @type {Map<string, Queue>} */
  queues = new Map();
  /** @type {Map<string, ReturnType<Tracks["measure"]>>} */
  nodes = new Map();

  /**
   * @param {Drawing} picture
   * @param {Route[]} routes
   */
  constructor(picture, routes) {
    this.picture = picture;
    this.all = routes.map((route) => (route.lines.length ? this.alongLines(route) : this.offLines(route)));
  }

  /**
   * @param {Route} route
   * @returns {Track}
   */
  alongLines(route) {
    const { lines, target } = route;
    const reached = new Map();
    const starts = lines.map((id, at) => {
      const { source = "", target = "" } = this.part(id).dataset;
      const line = new Line([...this.through(source), ...this.course(id), ...(at < lines.length - 1 ? this.through(target) : [])]);
      const from = reached.get(source) ?? 0;
      reached.set(target, Math.max(reached.get(target) ?? 0, from + line.length));
      return { line, from, target };
    });
    const sections = starts.map(({ line, from, target }) => ({ line, from, to: reached.get(target) }));
    const last = lines[lines.length - 1];
    const queue = this.queue(last, () => new Queue(new Line(this.course(last)), route.detour ? 3 : 4, this.node(target).sign));
    return { route, sections, length: reached.get(target), queue, seat: this.seat(target) };
  }

  /**
   * A detour that is not drawn leaves and arrives under a box, where the picture counts such paths.
   * @param {Route} route
   * @returns {Track}
   */
  offLines(route) {
    const { source, target, from_aside, to_aside } = route;
    const [from, to] = [this.node(source), this.node(target)];
    const start = { x: from.right, y: from.bottom + (from_aside ? UNDER_BOX : 0) };
    const [head, back] = (to_aside ? [to.right, to.x + 6] : [to.left, to.x - 6]).map((x) => ({ x, y: to.bottom + UNDER_BOX }));
    const sag = Math.min(Math.hypot(head.x - start.x, head.y - start.y) / 4, 30);
    const arc = Array.from({ length: ARC_POINTS + 1 }, (_, at) => at / ARC_POINTS).map((part) => ({
      x: start.x + (head.x - start.x) * part,
      y: start.y + (head.y - start.y) * part + 4 * sag * part * (1 - part),
    }));
    const line = new Line(arc);
    const queue = this.queue(`${to_aside ? "after" : "before"} ${target}`, () => new Queue(new Line([back, head]), 2, to_aside ? undefined : to.sign));
    return { route, sections: [{ line, from: 0, to: line.length }], length: line.length, queue, seat: to_aside ? queue : this.seat(target) };
  }

  /**
   * On a box's lower edge, where tokens cover no text.
   * @param {string} id
   */
  seat(id) {
    const { left, right, bottom: y } = this.node(id);
    return this.queue(`in ${id}`, () => new Queue(new Line([{ x: right - 8, y }, { x: left + 8, y }]), 1));
  }

  /**
   * @param {string} name
   * @param {() => Queue} make
   */
  queue(name, make) {
    const queue = this.queues.get(name) ?? make();
    this.queues.set(name, queue);
    return queue;
  }

  /**
   * Tokens cross a gateway, but not a task's text.
   * @param {string} id
   */
  through(id) {
    return this.part(id).dataset.kind ? [this.node(id)] : [];
  }

  /**
   * A line's corners. The curves between them are too small to matter.
   * @param {string} id
   */
  course(id) {
    const path = this.part(id).querySelector(".line")?.getAttribute("d") ?? "";
    return [...path.matchAll(/(-?[\d.]+) (-?[\d.]+)/g)].map(([, x, y]) => ({ x: Number(x), y: Number(y) }));
  }

  /** @param {string} id */
  node(id) {
    const node = this.nodes.get(id) ?? this.measure(this.part(id));
    this.nodes.set(id, node);
    return node;
  }

  /** @param {SVGElement} part */
  measure(part) {
    const { x, y } = placeOf(part) ?? { x: 0, y: 0 };
    const { width, height } = /** @type {SVGGraphicsElement} */ (part.querySelector(".shape")).getBBox();
    return { x, y, left: x - width / 2, right: x + width / 2, bottom: y + height / 2, sign: { x, y: y - height / 2 - 4 } };
  }

  /** @param {string} id */
  part(id) {
    return /** @type {SVGElement} */ (this.picture.parts.get(id));
  }
}

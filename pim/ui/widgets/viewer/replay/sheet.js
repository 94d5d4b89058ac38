/**
 * @import { Colouring, Route } from "./run.js"
 * @import { Token } from "./tokens.js"
 * @import { Point, Track } from "./tracks.js"
 * @typedef {{ view: { x: number, y: number, scale: number }, size: { width: number, height: number } }} Viewpoint
 * @typedef {{ fill: string, rim: string }} Look
 */

const TOKEN_BLUE = "#1450b8";
const TOKEN_YELLOW = "#ffc21a";
const TOKEN_BROWN = "#8a5a00";
const DARK_INK = "#16263d";
const LEAST_SIGNED = 5; // a shorter queue can be counted by eye

/**
 * On the model, on a drawn detour, and on another. The rims tell them apart where colour is taken, or not seen.
 * @param {string} [colour]
 * @returns {Look[]}
 */
export const looksOf = (colour) => [
  { fill: colour ?? TOKEN_BLUE, rim: "#fff" },
  colour ? { fill: colour, rim: TOKEN_YELLOW } : { fill: TOKEN_YELLOW, rim: TOKEN_BROWN },
  colour ? { fill: colour, rim: TOKEN_YELLOW } : { fill: "#fff", rim: "#d99400" },
];

/** @param {Route} route */
export const lookOn = ({ detour, lines }) => (!detour ? 0 : lines.length ? 1 : 2);

/** @param {HTMLCanvasElement} canvas */
const penOf = (canvas) => /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));

// A clear sheet over the picture, so that a frame of the replay does not make the browser paint the picture again.
export class Sheet {
  canvas = Object.assign(document.createElement("canvas"), { className: "tokens" });
  pen = penOf(this.canvas);
  /** @type {{ size: number, colouring?: Colouring, images: HTMLCanvasElement[][] }} */
  stamps = { size: 0, images: [] };

  /** @param {Viewpoint} camera */
  constructor(camera) {
    this.camera = camera;
  }

  // Leaves the pen in the picture's units.
  wipe() {
    const { view, size } = this.camera;
    const [width, height] = [size.width, size.height].map((side) => Math.round(side * devicePixelRatio));
    if (width !== this.canvas.width || height !== this.canvas.height) Object.assign(this.canvas, { width, height });
    this.pen.reset();
    const dots = view.scale * devicePixelRatio;
    this.pen.setTransform(dots, 0, 0, dots, -view.x * dots, -view.y * dots);
  }

  /**
   * Copying a stamp to whole pixels is several times faster than drawing a circle.
   * @param {Token[]} tokens
   * @param {Route[]} routes
   * @param {number} radius
   * @param {Colouring} [colouring]
   */
  drawTokens(tokens, routes, radius, colouring) {
    const { pen } = this;
    const { a: dots, e: left, f: top } = pen.getTransform();
    const size = Math.max(Math.round(2 * radius * dots), 5);
    if (size !== this.stamps.size || colouring !== this.stamps.colouring) this.makeStamps(size, colouring);
    const { images } = this.stamps;
    pen.save();
    pen.resetTransform();
    for (const { owner, route, x, y } of this.inSight(tokens, radius)) {
      const image = images[colouring?.codes[owner] ?? 0][lookOn(routes[route])];
      pen.drawImage(image, Math.round(left + x * dots - size / 2), Math.round(top + y * dots - size / 2));
    }
    pen.restore();
  }

  /**
   * Those on screen that no later token all but covers. In a crowd they are few, and drawing is what costs time.
   * @param {Token[]} tokens
   * @param {number} cell Of tokens in one square of this side, the last is seen.
   */
  inSight(tokens, cell) {
    const { view, size } = this.camera;
    const [columns, rows] = [size.width, size.height].map((side) => Math.ceil(side / view.scale / cell) + 2);
    const taken = new Set();
    const seen = [];
    for (let at = tokens.length - 1; at >= 0; at--) {
      const column = Math.floor((tokens[at].x - view.x) / cell) + 1;
      const row = Math.floor((tokens[at].y - view.y) / cell) + 1;
      if (column < 0 || column >= columns || row < 0 || row >= rows || taken.has(row * columns + column)) continue;
      taken.add(row * columns + column);
      seen.push(tokens[at]);
    }
    return seen.reverse();
  }

  /**
   * @param {number} size
   * @param {Colouring} [colouring]
   */
  makeStamps(size, colouring) {
    const stamp = (/** @type {Look} */ { fill, rim }) => {
      const image = Object.assign(document.createElement("canvas"), { width: size, height: size });
      const pen = Object.assign(penOf(image), { fillStyle: fill, strokeStyle: rim, lineWidth: size / (rim === TOKEN_YELLOW ? 4.5 : 8) });
      pen.arc(size / 2, size / 2, (size - pen.lineWidth) / 2, 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
      return image;
    };
    const colours = colouring?.classes.map(([, colour]) => colour) ?? [undefined];
    this.stamps = { size, colouring, images: colours.map((colour) => looksOf(colour).map(stamp)) };
  }

  /** @param {Map<Point, number>} waiting */
  drawSigns(waiting) {
    const pen = Object.assign(this.pen, { font: "600 11px sans-serif", textAlign: "center", textBaseline: "middle" });
    for (const [{ x, y }, count] of waiting) {
      if (count < LEAST_SIGNED) continue;
      const text = `${count.toLocaleString("en")} waiting`;
      const width = pen.measureText(text).width + 12;
      pen.fillStyle = DARK_INK;
      pen.beginPath();
      pen.roundRect(x - width / 2, y - 8, width, 16, 8);
      pen.fill();
      pen.fillStyle = "#fff";
      pen.fillText(text, x, y + 0.5);
    }
  }

  /**
   * The whole way of one case.
   * @param {Track[]} tracks
   */
  drawWay(tracks) {
    const pen = Object.assign(this.pen, { lineWidth: 2.5, lineJoin: "round" });
    for (const { route, sections } of new Set(tracks)) {
      pen.strokeStyle = route.detour ? TOKEN_BROWN : TOKEN_BLUE;
      pen.setLineDash(route.lines.length ? [] : [2.5, 5]);
      pen.beginPath();
      for (const { line } of sections) line.points.forEach(({ x, y }, at) => (at ? pen.lineTo(x, y) : pen.moveTo(x, y)));
      pen.stroke();
    }
    pen.setLineDash([]);
  }

  /**
   * @param {Token[]} tokens
   * @param {number} radius
   */
  drawRings(tokens, radius) {
    const pen = Object.assign(this.pen, { strokeStyle: DARK_INK, lineWidth: 2.5 });
    for (const { x, y } of tokens) {
      pen.beginPath();
      pen.arc(x, y, radius, 0, 2 * Math.PI);
      pen.stroke();
    }
  }
}

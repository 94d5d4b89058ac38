/**
 * What the server's `drawing.animation` sends. Its long lists of numbers come as base64.
 *
 * @typedef {object} Route
 * @property {string} source
 * @property {string} target
 * @property {string[]} lines
 * @property {boolean} detour
 * @property {string | null} activity
 * @property {boolean} from_aside
 * @property {boolean} to_aside
 *
 * @typedef {{ begins: string, departures: string, arrivals: string, finishes: string, travel: number }} PackedSchedule
 *
 * @typedef {object} PackedRun
 * @property {string[] | null} ids
 * @property {string} variants
 * @property {string} offsets
 * @property {Route[]} routes
 * @property {string} route_of
 * @property {PackedSchedule} steps
 * @property {PackedSchedule | null} seconds
 * @property {{ name: string, classes: [string, string][], codes: string }[]} colourings
 * @property {string} sample
 *
 * @typedef {Run["steps"]} Schedule
 * @typedef {Run["colourings"][number]} Colouring
 */

/** @param {string} base64 */
function unpack(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes.buffer;
}

/** @param {PackedSchedule} packed */
const unpackSchedule = ({ begins, departures, arrivals, finishes, travel }) => ({
  begins: new Float64Array(unpack(begins)),
  departures: new Float32Array(unpack(departures)),
  arrivals: new Float32Array(unpack(arrivals)),
  finishes: new Float32Array(unpack(finishes)),
  travel,
});

// The cases of a replay. Case c makes the moves from offsets[c] up to offsets[c + 1].
export class Run {
  /** @param {PackedRun} packed */
  constructor(packed) {
    this.ids = packed.ids;
    this.variants = new Uint32Array(unpack(packed.variants));
    this.offsets = new Uint32Array(unpack(packed.offsets));
    this.routes = packed.routes;
    this.routeOf = new Uint32Array(unpack(packed.route_of));
    this.steps = unpackSchedule(packed.steps);
    this.seconds = packed.seconds && unpackSchedule(packed.seconds);
    this.colourings = packed.colourings.map((each) => ({ ...each, codes: new Uint8Array(unpack(each.codes)) }));
    this.sample = packed.sample;
  }

  /** @param {number} owner */
  nameOf(owner) {
    return this.ids ? `Case ${this.ids[owner]}` : `A case of variant ${(this.variants[owner] + 1).toLocaleString("en")}`;
  }

  /**
   * The numbers of a case's routes, in the order in which it finishes them.
   * @param {number} owner
   */
  routesOf(owner) {
    const { arrivals } = this.seconds ?? this.steps;
    const moves = Array.from({ length: this.offsets[owner + 1] - this.offsets[owner] }, (_, at) => this.offsets[owner] + at);
    return moves.sort((a, b) => arrivals[a] - arrivals[b]).map((move) => this.routeOf[move]);
  }
}

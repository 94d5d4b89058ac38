/**
 * @import { Clock } from "./clock.js"
 * @import { Run } from "./run.js"
 * @import { Point, Tracks } from "./tracks.js"
 *
 * @typedef {object} Token
 * @property {number} owner Its case.
 * @property {number} route
 * @property {"travels" | "waits" | "works"} state
 * @property {number} x
 * @property {number} y
 */

const VELOCITY = 260; // the picture's units in a second on screen
const MOST_TRAVEL = 0.5; // of a wait: a token hurries along a long line, or it would never be seen in the queue
const GOLDEN_RATIO = 0.618034;

/**
 * From -1 to 1, and always the same for a case, so that cases which move at once do not hide each other.
 * @param {number} seed
 */
const scatter = (seed) => 2 * ((seed * GOLDEN_RATIO + 0.5) % 1) - 1;

/**
 * Where all tokens are at one time, the cases that they belong to, and how many wait at each node's sign.
 * @param {Run} run
 * @param {Clock} clock
 * @param {Tracks} tracks
 * @param {number} time
 * @param {{ spacing: number, spread: number }} room Between tokens in a queue, and to either side of a line.
 */
export function tokensAt(run, clock, tracks, time, { spacing, spread }) {
  const { departures, arrivals, finishes, travel } = clock.schedule;
  /** @type {Token[]} */
  const tokens = [];
  /** @type {Map<Point, number>} */
  const waiting = new Map();
  let cases = 0;
  for (let owner = 0; owner < clock.begins.length; owner++) {
    const now = time - clock.begins[owner];
    if (now < 0 || now >= clock.durations[owner]) continue;
    const before = tokens.length;
    for (let move = run.offsets[owner]; move < run.offsets[owner + 1]; move++) {
      if (now < departures[move] || now >= finishes[move]) continue;
      const route = run.routeOf[move];
      const { sections, length, queue, seat } = tracks.all[route];
      const wait = arrivals[move] - departures[move];
      const atEase = clock.timing === "steps" ? 1 : Math.min((length / VELOCITY) * clock.rate, MOST_TRAVEL * wait);
      const part = (now - departures[move]) / Math.min(Math.max(atEase, travel), wait);
      if (part < 1) {
        const distance = length * (part + scatter(owner) * part * (1 - part));
        const sideways = spread * scatter(owner * Math.SQRT2);
        for (const { line, from, to } of sections) {
          if (distance < from || (distance >= to && length)) continue;
          const { x, y } = line.at((line.length * (distance - from)) / (to - from || 1), sideways);
          tokens.push({ owner, route, state: "travels", x, y });
        }
        continue;
      }
      const waits = now < arrivals[move];
      tokens.push({ owner, route, state: waits ? "waits" : "works", x: 0, y: 0 });
      (waits ? queue : seat).tokens.push(tokens[tokens.length - 1]);
      if (waits && queue.sign) waiting.set(queue.sign, (waiting.get(queue.sign) ?? 0) + 1);
    }
    if (tokens.length > before) cases++;
  }
  for (const queue of tracks.queues.values()) queue.arrange(spacing);
  return { tokens, waiting, cases };
}

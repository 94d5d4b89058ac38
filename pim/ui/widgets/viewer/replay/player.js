import { mayMove } from "../motion.js";
import { Clock } from "./clock.js";
import { Controls } from "./controls.js";
import { Run } from "./run.js";
import { Sheet } from "./sheet.js";
import { tokensAt } from "./tokens.js";
import { Tracks } from "./tracks.js";

/**
 * @import { PackedRun } from "./run.js"
 * @import { Viewpoint } from "./sheet.js"
 * @import { Token } from "./tokens.js"
 * @import { Drawing } from "./tracks.js"
 *
 * @typedef {object} Stage What the player needs of the viewer.
 * @property {HTMLElement} frame
 * @property {HTMLElement} canvas
 * @property {Viewpoint} camera
 * @property {Drawing} picture
 * @property {() => void} toggleReplay
 *
 * @typedef {object} Offer What can be played on the picture.
 * @property {string | null} key Tells runs apart. It is null while the picture waits for its alignment.
 * @property {PackedRun} [run] Only in answer to a request.
 * @property {{ id: string | null, variant: number } | null} [opened] The case in the app's panel. A file has no panel.
 *
 * @typedef {(name: string, value: unknown) => void} Send
 */

const AT_REST_MS = 250; // before a run is asked for, so that a drag does not wait for one at each stop
const UNANSWERED_MS = 3000; // a request can get lost when the whole page runs again at the same moment
const READOUT_MS = 100;
const STILL_MS = 1000; // between pictures, under reduced motion
const LONGEST_FRAME_MS = 250; // a hidden tab gets no frames, and should not skip that time
const PERIODS = 240;
const QUIET = 0.01; // of the most active cases
const CROWD = 300; // active cases, from which tokens are small and spread out
const TOKEN_REACH_PX = 7;
const DOINGS = { travels: "On its way to", waits: "Waits for", works: "In" };

// Plays a run on the viewer's picture. It exists from a press on Replay until the replay is closed.
export class Player {
  time = 0;
  playing = false;
  opened = -1; // the case that was clicked
  crowding = 0; // from 0 to 1
  /** @type {Token[]} */
  tokens = [];
  /** @type {{ key: string | null, run: Run, clock: Clock } | undefined} */
  loaded;
  /** @type {Tracks | undefined} Only while the run belongs to the picture. */
  tracks;

  /**
   * @param {Stage} viewer
   * @param {Offer} offer
   * @param {Send} send
   */
  constructor(viewer, offer, send) {
    this.viewer = viewer;
    this.offer = offer;
    this.send = send;
    this.sheet = new Sheet(viewer.camera);
    this.controls = new Controls(viewer.frame, {
      toggle: () => this.play(!this.playing),
      seek: () => this.seek(this.controls.fraction),
      retime: () => this.retime(),
      restyle: () => this.restyle(),
      close: () => viewer.toggleReplay(),
    });
    this.update(offer, send, 0);
    this.play(true);
  }

  close() {
    this.play(false);
    clearTimeout(this.request);
    this.sheet.canvas.remove();
    this.controls.element.remove();
  }

  /**
   * @param {Offer} offer
   * @param {Send} send
   */
  update(offer, send, delay = AT_REST_MS) {
    if (offer.key !== this.offer.key || offer.run) this.request = void clearTimeout(this.request);
    [this.offer, this.send] = [offer, send];
    if (offer.run && offer.key !== this.loaded?.key) this.load(offer.key, new Run(offer.run));
    const { picture, canvas } = this.viewer;
    if (!this.loaded || this.loaded.key !== offer.key) this.tracks = undefined;
    else if (this.tracks?.picture !== picture) this.tracks = new Tracks(picture, this.loaded.run.routes);
    if (!this.tracks && offer.key) this.request ??= setTimeout(() => this.ask(), delay);
    if (offer.opened === null) this.opened = -1;
    if (!this.sheet.canvas.isConnected) canvas.append(this.sheet.canvas);
    this.controls.showBusy(!this.tracks);
    this.draw();
  }

  ask() {
    this.request = setTimeout(() => this.ask(), UNANSWERED_MS);
    this.send("replay", true);
  }

  /**
   * A new run goes on from the same moment.
   * @param {string | null} key
   * @param {Run} run
   */
  load(key, run) {
    const { opened } = this.offer;
    this.opened = opened?.id ? (run.ids?.indexOf(opened.id) ?? -1) : run.variants.indexOf(opened?.variant ?? -1);
    this.controls.offer(run);
    this.tracks = undefined;
    const clock = new Clock(run, this.controls.timing);
    const time = clock.timing === this.loaded?.clock.timing ? this.time : undefined;
    this.loaded = { key, run, clock };
    this.start(clock, time);
  }

  retime() {
    if (!this.loaded) return;
    this.loaded.clock = new Clock(this.loaded.run, this.controls.timing);
    this.start(this.loaded.clock);
  }

  /**
   * @param {Clock} clock
   * @param {number} [time] By default it skips a quiet lead-in, which a few early cases can draw out for years.
   */
  start(clock, time) {
    const active = clock.activity(PERIODS);
    const most = Math.max(...active);
    this.crowding = Math.min(most / CROWD, 1);
    time ??= clock.first + (clock.length * active.findIndex((cases) => cases >= QUIET * most)) / PERIODS;
    this.time = Math.min(Math.max(time, clock.first), clock.last);
    this.controls.showActivity(active);
    this.restyle();
  }

  restyle() {
    if (this.loaded) this.controls.showKey(this.loaded.run, this.loaded.clock, this.colouring);
    this.draw();
  }

  get colouring() {
    return this.loaded?.run.colourings[this.controls.colourMenu.selectedIndex - 1];
  }

  /** @param {number} fraction */
  seek(fraction) {
    if (this.loaded) this.time = this.loaded.clock.first + fraction * this.loaded.clock.length;
    this.draw();
  }

  /** @param {boolean} playing */
  play(playing) {
    cancelAnimationFrame(this.frame ?? 0);
    this.playing = playing;
    this.controls.showPlaying(playing);
    if (!playing) return this.draw();
    if (this.loaded && this.time >= this.loaded.clock.last) this.seek(0);
    let [drawn, read] = [performance.now(), 0];
    const step = () => {
      this.frame = requestAnimationFrame(step);
      const [now, pause] = [performance.now(), mayMove() ? 0 : STILL_MS];
      if (now - drawn < pause) return;
      const readsOut = now - read >= READOUT_MS;
      this.advance(Math.min(now - drawn, pause + LONGEST_FRAME_MS) / 1000, readsOut);
      [drawn, read] = [now, readsOut ? now : read];
    };
    this.frame = requestAnimationFrame(step);
  }

  /**
   * @param {number} seconds
   * @param {boolean} readsOut
   */
  advance(seconds, readsOut) {
    if (!this.loaded || !this.tracks || this.controls.slider.matches(":active")) return;
    const { rate, last } = this.loaded.clock;
    this.time = Math.min(this.time + seconds * rate * this.controls.speed, last);
    if (this.time === last) this.play(false);
    else this.draw(readsOut);
  }

  draw(readsOut = true) {
    const { sheet, tracks, opened } = this;
    sheet.wipe();
    this.tokens = [];
    if (!this.loaded || !tracks) return;
    const { run, clock } = this.loaded;
    const radius = 6 - 2 * this.crowding;
    const { tokens, waiting, cases } = tokensAt(run, clock, tracks, this.time, { spacing: 1.7 * radius, spread: 4 * this.crowding });
    this.tokens = tokens;
    if (opened >= 0) sheet.drawWay(run.routesOf(opened).map((route) => tracks.all[route]));
    sheet.drawTokens(tokens, run.routes, radius, this.colouring);
    sheet.drawSigns(waiting);
    if (opened >= 0) sheet.drawRings(tokens.filter(({ owner }) => owner === opened), radius + 2);
    if (readsOut) this.controls.showTime(clock, this.time, cases);
  }

  /**
   * The nearest token within reach of the pointer; of equals, the one on top.
   * @param {{ clientX: number, clientY: number }} pointer
   */
  tokenAt({ clientX, clientY }) {
    const { left, top } = this.viewer.canvas.getBoundingClientRect();
    const { x, y, scale } = this.viewer.camera.view;
    const at = { x: x + (clientX - left) / scale, y: y + (clientY - top) / scale };
    let [nearest, least] = [/** @type {Token | null} */ (null), TOKEN_REACH_PX / Math.min(scale, 1)];
    for (const token of this.tokens) {
      const distance = Math.hypot(token.x - at.x, token.y - at.y);
      if (distance <= least) [nearest, least] = [token, distance];
    }
    return nearest;
  }

  /** @param {Token} token */
  describe({ owner, route, state }) {
    const { run } = /** @type {{ run: Run }} */ (this.loaded);
    const { activity, target } = run.routes[route];
    const { colouring } = this;
    const doing = activity === null ? (target === "end" ? "On its way to the end" : "At a parallel gateway") : `${DOINGS[state]} ${activity}`;
    return [run.nameOf(owner), doing, ...(colouring ? [`${colouring.name}: ${colouring.classes[colouring.codes[owner]][0]}`] : [])].join("\n");
  }

  /** @param {Token | null} token */
  open(token) {
    if (!this.loaded) return;
    const { run } = this.loaded;
    this.opened = token?.owner ?? -1;
    if (this.offer.opened === undefined) this.controls.showCase(run, this.opened);
    else if (token) this.send("case", { id: run.ids?.[token.owner] ?? null, variant: run.variants[token.owner] });
    this.draw();
  }
}

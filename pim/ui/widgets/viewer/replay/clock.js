/** @import { Run } from "./run.js" */
/** @typedef {"log" | "together" | "steps"} Timing */

// In seconds on screen, at the speed 1×.
const USUAL_CASE = 15;
const SHORTEST_RUN = 20;
const LONGEST_RUN = 600;
const STEP = 1.2;

/** @type {[string, number][]} */
const TIME_UNITS = [["d", 86400], ["h", 3600], ["min", 60], ["s", 1]];

/** @param {number} seconds */
function timeSpan(seconds) {
  const [unit, size] = TIME_UNITS.find(([, each]) => seconds >= 2 * each) ?? ["s", 1];
  return `${(seconds / size).toLocaleString("en", { maximumFractionDigits: seconds < 10 * size ? 1 : 0 })} ${unit}`;
}

// The time of a run: since 1970, since the cases began together, or in steps.
export class Clock {
  /**
   * @param {Run} run
   * @param {Timing} timing
   */
  constructor(run, timing) {
    /** @type {Timing} */
    this.timing = run.seconds ? timing : "steps";
    this.schedule = (this.timing !== "steps" && run.seconds) || run.steps;
    const { begins, finishes } = this.schedule;
    this.begins = this.timing === "log" ? begins : new Float64Array(begins.length);
    this.durations = begins.map((_, owner) => finishes[run.offsets[owner + 1] - 1]);
    this.first = this.begins.reduce((least, begin) => Math.min(least, begin));
    this.last = this.begins.reduce((most, begin, owner) => Math.max(most, begin + this.durations[owner]), -Infinity);
    this.length = this.last - this.first;
    const lasting = this.durations.filter(Boolean).sort();
    this.instantCases = begins.length - lasting.length;
    const suited = lasting[lasting.length >> 1] / USUAL_CASE;
    // How much of this time passes in a second on screen.
    this.rate = this.timing === "steps" ? 1 / STEP : Math.min(Math.max(suited, this.length / LONGEST_RUN), this.length / SHORTEST_RUN);
    this.dates = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: this.rate < 60 ? "medium" : "short", timeZone: "UTC" });
  }

  /** @param {number} time */
  label(time) {
    if (this.timing === "log") return this.dates.format(1000 * time);
    return this.timing === "together" ? `After ${timeSpan(time)}` : `Step ${Math.min(Math.floor(time) + 1, this.last)} of ${this.last}`;
  }

  /** @param {number} speed */
  pace(speed) {
    return this.timing === "steps" ? "" : `${timeSpan(this.rate * speed)} a second`;
  }

  /**
   * For each of so many equal periods, the cases that are active in it, on average.
   * @param {number} periods
   */
  activity(periods) {
    const active = new Float64Array(periods);
    const perTime = periods / this.length;
    this.begins.forEach((begin, owner) => {
      const from = (begin - this.first) * perTime;
      const to = Math.min(from + this.durations[owner] * perTime, periods);
      for (let period = Math.floor(from); period < to; period++) active[period] += Math.min(to, period + 1) - Math.max(from, period);
    });
    return active;
  }
}

import { lookOn, looksOf } from "./sheet.js";

/**
 * @import { Clock, Timing } from "./clock.js"
 * @import { Colouring, Run } from "./run.js"
 * @import { Look } from "./sheet.js"
 * @typedef {Record<"toggle" | "seek" | "retime" | "restyle" | "close", () => void>} Actions
 */

const LOOK_NAMES = ["On the model", "On a detour", "On a detour that is not drawn"];

/**
 * @param {number} count
 * @param {string} noun
 */
const countOf = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/**
 * @param {string} tag
 * @param {string} textContent
 */
const elementWith = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });

// The strip under the picture, which is there only during a replay.
export class Controls {
  /**
   * @param {HTMLElement} frame
   * @param {Actions} actions
   */
  constructor(frame, actions) {
    const template = /** @type {HTMLTemplateElement} */ (frame.querySelector("template"));
    this.element = /** @type {HTMLElement} */ (template.content.children[0].cloneNode(true));
    this.slider = /** @type {HTMLInputElement} */ (this.find("[type=range]"));
    const menus = this.element.querySelectorAll("select");
    this.speedMenu = menus[0];
    this.timingMenu = menus[1];
    this.colourMenu = menus[2];
    this.find("[name=toggle]").onclick = actions.toggle;
    this.find("[name=close]").onclick = actions.close;
    this.slider.oninput = actions.seek;
    this.timingMenu.onchange = actions.retime;
    this.speedMenu.onchange = this.colourMenu.onchange = actions.restyle;
    this.element.onkeydown = (event) => event.key !== "Escape" && event.stopPropagation(); // or the picture would pan
    frame.append(this.element);
  }

  /** @param {string} selector */
  find(selector) {
    return /** @type {HTMLElement} */ (this.element.querySelector(selector));
  }

  get speed() {
    return Number(this.speedMenu.value);
  }

  get timing() {
    return /** @type {Timing} */ (this.timingMenu.value);
  }

  get fraction() {
    return this.slider.valueAsNumber / Number(this.slider.max);
  }

  /**
   * Keeps the choice of colour, if this run has it too.
   * @param {Run} run
   */
  offer({ colourings, seconds }) {
    const { colourMenu, timingMenu } = this;
    const chosen = colourMenu.selectedOptions[0].text;
    colourMenu.replaceChildren(colourMenu.options[0], ...colourings.map(({ name }) => new Option(`By ${name}`)));
    colourMenu.selectedIndex = Math.max([...colourMenu.options].findIndex(({ text }) => text === chosen), 0);
    colourMenu.hidden = !colourings.length;
    timingMenu.hidden = !seconds;
  }

  /** @param {Float64Array} active The cases in each period. */
  showActivity(active) {
    const most = Math.max(...active);
    const outline = [...active].map((cases, period) => `V${1 - cases / most}H${(period + 1) / active.length}`).join("");
    this.find(".timeline path").setAttribute("d", `M0 1${outline}V1z`);
  }

  /**
   * @param {Run} run
   * @param {Clock} clock
   * @param {Colouring} [colouring]
   */
  showKey(run, clock, colouring) {
    const entry = (/** @type {string} */ name, /** @type {Look} */ { fill, rim }) => {
      const item = elementWith("li", name);
      item.style.cssText = `--fill: ${fill}; --rim: ${rim}`;
      return item;
    };
    const entries = colouring
      ? [...colouring.classes.map(([name, colour]) => entry(name, looksOf(colour)[0])), entry(LOOK_NAMES[1], looksOf("#fff")[1])]
      : [...new Set(run.routes.map(lookOn))].sort().map((look) => entry(LOOK_NAMES[look], looksOf()[look]));
    this.find("ul").replaceChildren(...entries);
    this.find(".sample").textContent = run.sample;
    const instant = clock.instantCases ? `${countOf(clock.instantCases, "case")} without duration, seen only in steps` : "";
    const pace = run.seconds ? clock.pace(this.speed) : "In steps, as these cases have no durations";
    this.find(".pace").textContent = [instant, pace].filter(Boolean).join(" · ");
  }

  /**
   * @param {Clock} clock
   * @param {number} time
   * @param {number} cases
   */
  showTime(clock, time, cases) {
    const [moment, active] = [clock.label(time), countOf(cases, "active case")];
    this.find(".moment").textContent = moment;
    this.find(".active").textContent = active;
    this.slider.valueAsNumber = ((time - clock.first) / clock.length) * Number(this.slider.max);
    this.slider.ariaValueText = `${moment}, ${active}`;
  }

  /** @param {boolean} playing */
  showPlaying(playing) {
    const button = this.find("[name=toggle]");
    button.ariaLabel = playing ? "Pause" : "Play";
    button.title = `${button.ariaLabel} (P)`;
  }

  /** @param {boolean} busy */
  showBusy(busy) {
    this.element.ariaBusy = String(busy);
    if (busy) this.find(".active").textContent = "Preparing…";
  }

  /**
   * With no app to open a case in, its activities are listed here.
   * @param {Run} run
   * @param {number} owner Or -1 for none.
   */
  showCase(run, owner) {
    const steps = (owner < 0 ? [] : run.routesOf(owner)).map((route) => run.routes[route]).filter(({ activity }) => activity !== null);
    const chips = steps.map(({ activity, detour }) => elementWith(detour ? "mark" : "span", activity ?? ""));
    this.find(".case").replaceChildren(...(owner < 0 ? [] : [elementWith("b", run.nameOf(owner)), ...chips]));
  }
}

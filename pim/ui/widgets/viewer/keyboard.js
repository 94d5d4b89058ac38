import { takeTitle } from "./hover.js";
import { PARTS } from "./picture.js";

/**
 * @typedef {object} Host What the keyboard needs of the viewer.
 * @property {HTMLElement} frame
 * @property {HTMLElement} canvas
 * @property {{ parts: Map<string, SVGElement> } | undefined} picture
 * @property {{ show: (part: Element | null, at?: { clientX: number, clientY: number }) => void }} hover
 * @property {(part: Element) => void} open
 * @property {(parts: Element[]) => void} reveal
 */

// Tab visits the picture's nodes, paths and flows, Home and End go to the first and the last, and Enter opens one.
export class Keyboard {
  /** @param {Host} viewer */
  constructor(viewer) {
    this.viewer = viewer;
    viewer.frame.addEventListener("focusin", ({ target }) => {
      this.makeFocusable();
      if (target instanceof SVGElement && target.matches(":focus-visible")) this.visit(target);
    });
    viewer.canvas.addEventListener("focusout", () => viewer.hover.show(null));
    viewer.canvas.addEventListener("keydown", (event) => this.press(event));
  }

  get parts() {
    return [...(this.viewer.picture?.parts.values() ?? [])];
  }

  // This waits for the viewer's first focus, so that a slider move does not pay for it.
  makeFocusable() {
    for (const part of this.parts.filter((each) => !each.hasAttribute("tabindex"))) {
      const tooltip = takeTitle(part);
      part.setAttribute("aria-label", `${tooltip}\n${part.textContent}`); // speech control goes by the text on screen
      part.setAttribute("role", "button");
      part.tabIndex = 0;
    }
  }

  /** @param {Element} part */
  visit(part) {
    this.viewer.reveal([part]);
    const { left, bottom } = (part.querySelector(".badge, .shape, .count") ?? part).getBoundingClientRect();
    this.viewer.hover.show(part, { clientX: left, clientY: bottom });
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const part = event.target instanceof Element && event.target.closest(PARTS);
    if (!part || !["Enter", " ", "Home", "End"].includes(event.key)) return;
    event.preventDefault();
    if (event.key === "Home") this.parts[0].focus();
    else if (event.key === "End") this.parts.at(-1)?.focus();
    else this.viewer.open(part);
  }

  /**
   * Runs `swap`, which replaces the picture, and hands the focus on to the same part of the new one.
   * @param {() => void} swap
   */
  keepFocus(swap) {
    const { frame, canvas } = this.viewer;
    const focused = canvas.querySelector(":focus");
    swap();
    if (focused || frame.matches(":focus-within")) this.makeFocusable();
    if (focused) (this.viewer.picture?.parts.get(focused.id) ?? frame).focus({ preventScroll: true });
  }
}

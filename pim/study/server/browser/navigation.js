const DOUBLE_TAP_MS = 400;

/**
 * Runs `action` once for a click, a double click or a double tap. The second half would land on the next step.
 * @param {HTMLButtonElement} button
 * @param {() => unknown} action
 */
export function onSinglePress(button, action) {
  button.onpointerup = ({ pointerType }) => (button.dataset.pointer = pointerType);
  button.onclick = ({ detail: clicks }) => {
    // Not every browser counts taps, so after a tap the button takes none for a moment.
    if (clicks && button.dataset.pointer === "touch") {
      button.inert = true;
      setTimeout(() => (button.inert = false), DOUBLE_TAP_MS);
    } else if (clicks > 1) return;
    action();
  };
}

/** Keeps one entry in the browser's history for each step, so that its Back goes a step back and not out of the study. */
export class StepHistory {
  /**
   * @param {(from: number, to: number) => boolean} mayGoBack
   * @param {(step: number) => unknown} go Shows a step.
   */
  constructor(mayGoBack, go) {
    this.step = -1; // none is shown yet
    addEventListener("popstate", () => {
      if (this.step < 0) return;
      if (stepInHistory() < this.step && mayGoBack(this.step, stepInHistory())) go(stepInHistory());
      else if (stepInHistory() !== this.step) history.go(this.step - stepInHistory()); // only Next leads forward
    });
  }

  /** @param {number} step The one that is now on screen. */
  enter(step) {
    if (step === this.step) return;
    this.step = step;
    if (stepInHistory() > step) history.go(step - stepInHistory());
    for (let next = stepInHistory() + 1; next <= step; next++) history.pushState({ step: next }, "");
  }
}

/** @returns {number} */
const stepInHistory = () => history.state?.step ?? 0;

/**
 * Calls `refresh` when the participant comes back to this tab after answering in another one.
 * @param {() => string | undefined} storageKey Returns the key under which every tab keeps its unsent answers.
 * @param {() => unknown} refresh
 */
export function whenOvertaken(storageKey, refresh) {
  let isBehind = false;
  addEventListener("storage", ({ key }) => (isBehind ||= key === storageKey()));
  addEventListener("focus", () => {
    if (isBehind) refresh();
    isBehind = false;
  });
}

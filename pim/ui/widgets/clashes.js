const INPUTS = ["pointerup", "click", "keydown", "keyup", "change"];

// Streamlit sends what happens in one moment as one message. If a fragment's request is the first in it, only that
// fragment runs, and a click elsewhere on the page would be lost.
export class Clashes {
  unsent = 0; // requests
  listening = new AbortController();

  /**
   * @param {Element} own Input in here is no clash.
   * @param {() => void} onClash
   */
  constructor(own, onClash) {
    const check = (/** @type {Event} */ event) => this.unsent && !event.composedPath().includes(own) && onClash();
    for (const type of INPUTS) document.addEventListener(type, check, { capture: true, signal: this.listening.signal });
  }

  /** Call this right after a request, so that Streamlit's timer comes before this one. */
  watch() {
    this.unsent++;
    setTimeout(() => this.unsent--);
  }

  close() {
    this.listening.abort();
  }
}

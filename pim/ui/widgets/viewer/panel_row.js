const FULL_SCREEN = "position: fixed; inset: 0; z-index: 1000; margin: 0; padding: 8px; background: #fff; overflow: auto; --room: calc(100dvh - 16px)";
const USES_ESCAPE = 'textarea:focus, input[type="text"]:focus, [aria-haspopup][aria-expanded="true"], [role="dialog"]';

// This is the row of the page that holds the viewer and, beside it, the panel on what was clicked.
export class PanelRow {
  /**
   * @param {HTMLElement} frame
   * @param {() => void} closePanel
   */
  constructor(frame, closePanel) {
    const root = frame.getRootNode();
    this.frame = frame;
    this.row = root instanceof ShadowRoot ? root.host.closest(".stHorizontalBlock > .stElementContainer")?.parentElement : null;
    this.listening = new AbortController();
    const { signal } = this.listening;
    // A button of the panel takes the focus from the viewer, and often leaves it to the page.
    const onKey = (/** @type {KeyboardEvent} */ event) => {
      const isElsewhere = event.composedPath().includes(frame) || document.querySelector(USES_ESCAPE);
      if (event.key === "Escape" && this.panel && !isElsewhere) closePanel();
    };
    document.addEventListener("keydown", onKey, { signal, capture: true });
    document.addEventListener("fullscreenchange", () => document.fullscreenElement || this.row?.removeAttribute("style"), { signal });
  }

  get panel() {
    return this.row?.querySelector(".st-key-panel");
  }

  get hasPanelBeside() {
    return (this.panel?.getBoundingClientRect().left ?? 0) >= this.frame.getBoundingClientRect().right;
  }

  // The whole page goes to full screen, with the row on top, because the panel's menus open outside the row.
  toggleFullScreen() {
    if (document.fullscreenElement) return document.exitFullscreen();
    this.row?.setAttribute("style", FULL_SCREEN);
    return (this.row ? document.documentElement : this.frame).requestFullscreen();
  }

  close() {
    this.listening.abort();
    if (!this.row?.hasAttribute("style")) return;
    this.row.removeAttribute("style");
    document.exitFullscreen();
  }
}

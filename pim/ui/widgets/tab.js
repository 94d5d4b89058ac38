const NOTE = "pim-uploads"; // address.js writes this and the next
const PRIVATE = "pim-private";
const RESUMED = "pim-resumed";
const root = document.documentElement;

/** @type {(name: string, value: unknown) => void} Of the page that is open. */
let send;

// While there is no connection, nothing can be moved: the picture could not follow. Streamlit waits for the next click
// after it has reconnected, so the page is made to run, which tells whether the server still has the session.
function watchConnection() {
  const app = /** @type {HTMLElement} */ (document.querySelector("[data-test-connection-state]"));
  const follow = () => {
    const isOffline = app.dataset.testConnectionState !== "CONNECTED";
    if (isOffline === root.hasAttribute("data-offline")) return;
    root.toggleAttribute("data-offline", isOffline);
    app.querySelector('[data-testid="stMain"]')?.toggleAttribute("inert", isOffline);
    send("interrupted", { session: root.dataset.session, at: Date.now(), isOffline });
  };
  new MutationObserver(follow).observe(app, { attributeFilter: ["data-test-connection-state"] });
  follow(); // the connection may have dropped while this script was loading
}

// By the second click of a double click, a button may have turned into its opposite, or another may have taken its place.
function ignoreSecondClicks() {
  const buttons = '[data-testid^="stBaseButton"]:not([class*="st-key-repeatable"] *)';
  const check = (/** @type {MouseEvent} */ click) => {
    if (click.detail > 1 && /** @type {Element} */ (click.target).closest(buttons)) click.stopPropagation();
  };
  document.addEventListener("click", check, { capture: true });
}

/** @param {(storage: Storage) => string | null | void} action */
function inStorage(action) {
  try {
    return action(sessionStorage) ?? "";
  } catch {
    return ""; // the browser forbids storage
  }
}

/** @param {{data: {session: string, needs_note: boolean}, setStateValue: typeof send}} component */
export default function ({ data, setStateValue }) {
  send = setStateValue;
  if (!root.dataset.session) {
    root.dataset.session = data.session;
    watchConnection();
    ignoreSecondClicks();
    const [text, lastPrivate, resumed] = [NOTE, PRIVATE, RESUMED].map((key) => inStorage((storage) => storage.getItem(key)));
    inStorage((storage) => storage.removeItem(RESUMED));
    const hidden = history.state?.entry?.private ?? JSON.parse(lastPrivate || "{}");
    if (data.needs_note || text || resumed) send("note", { session: data.session, text, private: hidden, resumed });
  } else if (root.dataset.session !== data.session) {
    inStorage((storage) => storage.setItem(RESUMED, "yes"));
    location.reload(); // the address and the note hold the view, and nothing else on this page is still true
  }
}

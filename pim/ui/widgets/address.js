const PAUSE_MS = 150; // Safari limits the rate of changes to the history
const replace = history.replaceState.bind(history);
const push = history.pushState.bind(history);

let entry; // the view on screen, as the public and the private part of its link
let visit; // an entry that Back or Forward has reached, until the server shows it
let send;
let timer;
let written = 0;

const addressOf = (url) => `${new URL(url ?? "", location.href).pathname}?${new URLSearchParams(entry.public)}`;

function write() {
  clearTimeout(timer);
  written = Date.now();
  replace({ entry }, "", addressOf());
}

// Streamlit writes a bare address for each click on a page's link. These put the view into it.
function takeOverHistory() {
  history.replaceState = (_state, _title, url) => replace({ entry }, "", addressOf(url));
  history.pushState = (_state, _title, url) => {
    write();
    if (addressOf(url) !== addressOf()) push({ entry }, "", addressOf(url));
  };
  addEventListener("popstate", ({ state }) => {
    clearTimeout(timer);
    const reached = state?.entry ?? { public: Object.fromEntries(new URLSearchParams(location.search)), private: {} };
    if (JSON.stringify(reached) === JSON.stringify(entry)) return;
    entry = reached;
    visit = { ...reached, id: Math.random() };
    send("visit", visit);
  }, { capture: true });
}

export default function ({ data, setStateValue }) {
  if (!send) takeOverHistory();
  send = setStateValue;
  if (visit && visit.id !== data.answers) return void send("visit", visit); // another page has opened meanwhile
  visit = null;
  entry = data.entry;
  clearTimeout(timer);
  timer = setTimeout(write, Math.max(written + PAUSE_MS - Date.now(), 0));
  try {
    if (data.note) sessionStorage.setItem("pim-uploads", data.note); // tab.js reads both
    sessionStorage.setItem("pim-private", JSON.stringify(entry.private));
  } catch {
    // The browser forbids storage, so uploads end with the session.
  }
}

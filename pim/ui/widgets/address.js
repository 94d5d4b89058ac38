// Streamlit would add an entry to the browser's history for every slider move; this replaces the present one.
let timer;

export default function ({ data }) {
  clearTimeout(timer);
  timer = setTimeout(() => history.replaceState(history.state, "", `?${data.query}`), 150); // Safari limits the rate
  try {
    if (data.note) sessionStorage.setItem("pim-uploads", data.note); // tab.js reads it
  } catch {
    // The browser forbids storage, so uploads end with the session.
  }
}

import { Clashes } from "./clashes.js";

/** @type {Map<string, () => void>} How to stop each ticker, by its key. */
const stoppers = new Map();

// Runs its fragment at intervals. Streamlit's own timer would lose or double a click in the same moment.
/** @param {{key: string, data: {delay: number}, parentElement: Element, setStateValue: (name: string, value: unknown) => void}} component */
export default function ({ key, data, parentElement, setStateValue }) {
  stoppers.get(key)?.();
  const tick = (/** @type {boolean} */ clashed) => setStateValue("tick", { clashed, at: Date.now() });
  const clashes = new Clashes(parentElement, () => tick(true));
  const timer = setInterval(() => {
    tick(false);
    clashes.watch();
  }, data.delay);
  const stop = () => {
    clearInterval(timer);
    clashes.close();
  };
  stoppers.set(key, stop);
  return stop;
}

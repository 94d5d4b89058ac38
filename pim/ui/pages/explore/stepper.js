// The browser counts the clicks. Streamlit would merge those that arrive while the page is running into one.

/**
 * @param {object} component
 * @param {ShadowRoot} component.parentElement
 * @param {{titles: string[], position: number}} component.data
 * @param {(name: string, value: unknown) => void} component.setStateValue
 */
export default function ({ parentElement, data: { titles, position }, setStateValue }) {
  const [back, next] = parentElement.querySelectorAll("button");
  const menu = /** @type {HTMLSelectElement} */ (parentElement.querySelector("select"));
  if (!menu.length) menu.append(...titles.map((title, at) => new Option(title, title, false, at === position)));

  // A button that is really disabled would drop the keyboard's focus.
  const refresh = () => {
    back.setAttribute("aria-disabled", String(menu.selectedIndex === 0));
    next.setAttribute("aria-disabled", String(menu.selectedIndex === titles.length - 1));
  };
  /** @param {number} steps */
  const move = (steps) => {
    menu.selectedIndex = Math.min(Math.max(menu.selectedIndex + steps, 0), titles.length - 1);
    refresh();
    setStateValue("position", menu.selectedIndex);
  };
  back.onclick = () => move(-1);
  next.onclick = () => move(1);
  menu.onchange = () => move(0);
  refresh();
}

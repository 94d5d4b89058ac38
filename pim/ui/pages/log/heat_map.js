/** @type {Record<string, [number, number]>} */
const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

/**
 * Returns the next button from a cell, in steps of so many rows and columns.
 * @param {HTMLTableElement} table
 * @param {HTMLTableCellElement} cell
 * @param {[number, number]} step
 * @returns {HTMLButtonElement | undefined}
 */
function nextButton(table, cell, [down, right]) {
  const row = /** @type {HTMLTableRowElement} */ (cell.parentElement);
  const next = table.rows[row.rowIndex + down]?.cells[cell.cellIndex + right];
  return next && (next.querySelector("button") ?? nextButton(table, next, [down, right]));
}

/**
 * Shows the table that heat_map.py has written, and reports the cell or column that is pressed.
 * @param {{parentElement: ShadowRoot, data: {html: string, chosen: string}, setTriggerValue: Function}} component
 */
export default function ({ parentElement, data, setTriggerValue }) {
  const table = /** @type {HTMLTableElement & {html?: string}} */ (parentElement.querySelector("table"));
  if (table.html !== data.html) {
    const focused = parentElement.activeElement?.id;
    table.innerHTML = table.html = data.html;
    table.querySelector("[aria-sort]")?.scrollIntoView({ block: "nearest", inline: "nearest" });
    if (focused) parentElement.getElementById(focused)?.focus();
  }
  for (const button of table.querySelectorAll("button")) {
    button.ariaPressed = String(button.id === data.chosen);
    button.onclick = () => setTriggerValue("press", button.id);
    button.onkeydown = (event) => {
      if (!(event.key in STEPS)) return;
      event.preventDefault();
      nextButton(table, /** @type {HTMLTableCellElement} */ (button.parentElement), STEPS[event.key])?.focus();
    };
  }
}

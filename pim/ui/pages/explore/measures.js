/** @type {WeakMap<Element, string>} Writing the same markup again would close an unfolded list. */
const shownMarkup = new WeakMap();

/**
 * @param {{
 *   parentElement: ParentNode,
 *   data: {verdict: string, tally: string, offers_refining: boolean, refined: string, markup: string},
 *   setTriggerValue: (name: string, value: boolean) => void,
 * }} component
 */
export default function ({ parentElement, data, setTriggerValue }) {
  const buttons = parentElement.querySelectorAll("button");
  const [statements, refine] = buttons;
  for (const button of buttons) button.onclick = () => setTriggerValue(button.name, true);
  statements.dataset.verdict = data.verdict;
  const tally = /** @type {HTMLElement} */ (statements.lastElementChild);
  if (tally.textContent !== data.tally) tally.textContent = data.tally; // replacing it under a press would lose the click
  refine.hidden = !data.offers_refining;
  const refined = /** @type {HTMLElement} */ (parentElement.querySelector("p.refined"));
  refined.hidden = !data.refined;
  refined.children[0].textContent = data.refined;

  const measures = /** @type {HTMLElement} */ (parentElement.querySelector(".measures"));
  const wasOpen = Boolean(measures.querySelector(".more[open]"));
  if (shownMarkup.get(measures) !== data.markup) measures.innerHTML = data.markup;
  measures.querySelector(".more")?.toggleAttribute("open", wasOpen);
  shownMarkup.set(measures, data.markup);
}

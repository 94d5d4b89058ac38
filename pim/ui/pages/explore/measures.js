/** @type {WeakMap<Element, string>} Writing the same markup again would close an unfolded list. */
const shownMarkup = new WeakMap();

/**
 * @param {{
 *   parentElement: ParentNode,
 *   data: {verdict: string, tally: string, offers_refining: boolean, markup: string},
 *   setTriggerValue: (name: string, value: boolean) => void,
 * }} component
 */
export default function ({ parentElement, data, setTriggerValue }) {
  const [statements, refine] = parentElement.querySelectorAll("button");
  for (const button of [statements, refine]) button.onclick = () => setTriggerValue(button.name, true);
  statements.dataset.verdict = data.verdict;
  const tally = /** @type {HTMLElement} */ (statements.lastElementChild);
  if (tally.textContent !== data.tally) tally.textContent = data.tally; // replacing it under a press would lose the click
  refine.hidden = !data.offers_refining;

  const measures = /** @type {HTMLElement} */ (parentElement.querySelector(".measures"));
  if (shownMarkup.get(measures) !== data.markup) measures.innerHTML = data.markup;
  shownMarkup.set(measures, data.markup);
}

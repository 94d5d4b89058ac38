const REACH_PX = 16;
const FRONT_BONUS_PX = 4; // a model on the front wins against one that it nearly covers

/** @param {HTMLElement} frame Its markers are returned from left to right. */
function markersIn(frame) {
  const markers = /** @type {NodeListOf<HTMLElement>} */ (frame.querySelectorAll(".plot :is(.false, .other, .front)"));
  return [...markers].sort((one, other) => one.offsetLeft - other.offsetLeft || one.offsetTop - other.offsetTop);
}

/**
 * @param {HTMLElement} frame
 * @param {MouseEvent} pointer
 */
function nearestMarker(frame, { clientX, clientY }) {
  let [nearest, least] = [/** @type {HTMLElement | null} */ (null), REACH_PX];
  for (const marker of markersIn(frame)) {
    const { x, y, width, height } = marker.getBoundingClientRect();
    const bonus = marker.matches(".front") ? FRONT_BONUS_PX : 0;
    const distance = Math.hypot(x + width / 2 - clientX, y + height / 2 - clientY) - bonus;
    if (distance < least) [nearest, least] = [marker, distance];
  }
  return nearest;
}

/**
 * @param {HTMLElement} frame
 * @param {HTMLElement} tooltip
 * @param {HTMLElement | null} marker
 */
function describe(frame, tooltip, marker) {
  tooltip.textContent = marker?.getAttribute("aria-label") ?? "";
  tooltip.hidden = !marker;
  if (!marker) return;
  const [place, corner] = [marker, frame].map((each) => each.getBoundingClientRect());
  const [x, y] = [place.x - corner.x, place.y - corner.y];
  const fitsRight = x + REACH_PX + tooltip.offsetWidth < frame.clientWidth;
  tooltip.style.left = `${fitsRight ? x + REACH_PX : Math.max(x - REACH_PX - tooltip.offsetWidth, 0)}px`;
  tooltip.style.top = `${Math.min(y + REACH_PX, frame.clientHeight - tooltip.offsetHeight)}px`;
}

/** @type {HTMLElement | null} The marker that was pressed, or reached by key. The axes may change before the button is released. */
let pressed = null;

/** @param {{parentElement: ShadowRoot, data: string, setStateValue: (name: string, value: unknown) => void}} component */
export default function ({ parentElement, data, setStateValue }) {
  const frame = /** @type {HTMLElement} */ (parentElement.querySelector(".scatter"));
  const [chart, tooltip] = /** @type {HTMLElement[]} */ ([...frame.children]);
  chart.innerHTML = data;
  frame.onpointermove = (event) => describe(frame, tooltip, nearestMarker(frame, event));
  frame.onpointerleave = frame.onblur = () => (tooltip.hidden = true);
  frame.onpointerdown = (event) => (pressed = nearestMarker(frame, event));
  frame.onkeydown = (event) => {
    if (event.key === "Enter") return frame.click();
    const step = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const markers = markersIn(frame);
    pressed = markers.at((markers.findIndex((marker) => marker.ariaLabel === pressed?.ariaLabel) + step) % markers.length) ?? null;
    describe(frame, tooltip, pressed);
  };
  frame.onclick = () => {
    if (!pressed) return;
    const { percentile, topK } = pressed.dataset;
    setStateValue("clicked", { percentile: Number(percentile), top_k: Number(topK), at: Date.now() });
  };
}
